import { compileModels } from "../support/project.js";

const SOURCE = `
import { Model, Column, ConstraintError, Email, Entity, Hidden, Inverse, Mask, Match, MaxSize, MinSize, NoBinding, NoTracking,
  PrePersist, PreRemove, Range, Required, ToString, Unique, Version, InPast,
  type DateOnly, type Decimal, type Int, type Many, type Ref } from "model-enhancer";

@ToString("{name}")
export class Author extends Model {
  @Required @MaxSize(40) name!: string;
  @Email @Unique email?: string;
  @Mask @Range(0, 130) age?: Int;
  @Hidden passwordHash = "hash-of-secret";
  @NoBinding role = "reader";
  active = true;
  @Inverse("author") books!: Many<Book>;
}

@ToString("{name}")
export class Tag extends Model {
  @Match(/^[a-z\\d ]+$/) name!: string;
}

@ToString("{title}")
export class Book extends Model {
  @Required @MinSize(2) title!: string;
  author!: Ref<Author>;
  editor: Author | null = null;
  tags!: Many<Tag>;
  @Inverse("book", { cascade: true }) reviews!: Many<Review>;
  @Version version!: Int;
}

@NoTracking
export class Review extends Model {
  book!: Ref<Book>;
  stars!: Int;
  @PreRemove keep() {
    if (this.stars === 5) throw new ConstraintError("A five-star review stays.");
    if (this.stars === 0) throw new Error("internal detail");
  }
}

export enum Level { Low, High }

export class Sample extends Model {
  line = "";
  notes?: string;
  remark: string | null = null;
  @Email contact?: string;
  ratio?: number;
  whole?: Int;
  big?: bigint;
  price?: Decimal;
  at?: Date;
  @InPast day?: DateOnly;
  flag = false;
  maybe: boolean | null = null;
  state: "draft" | "live" = "draft";
  level?: Level;
  mixed?: "" | 1 | "1";
  data?: { [key: string]: string | number | null };
  words: string[] = [];
  file?: Uint8Array;
  labels!: Tag[];
}

export class Page extends Model<string> {
  title!: string;
  parent!: Ref<Page | null>;
}

@Entity({ name: "Account", table: "accounts" })
export class Login extends Model {
  @Column({ name: "user_name" }) name!: string;
  @NoBinding createdAt!: Date;
  @Hidden @Required secret!: string;
  @PrePersist fill() {
    this.createdAt = new Date(0);
    if (this.name !== "bare") this.secret ??= "generated";
  }
}
`;

/** The models that the admin tests share, compiled once for each test file. */
export function adminModels() {
  return compileModels(SOURCE);
}
