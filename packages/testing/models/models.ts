/** The conformance suite's models. `scripts/build.js` compiles this folder with `enhance build`, like a user's project. */
import { Column, Entity, Field, Indexed, Inverse, Mask, Model, Unique, Version } from "model-enhancer";
import type { DateOnly, Decimal, Int, Many, Ref } from "model-enhancer";

@Entity({ name: "KitSample" })
export class Sample extends Model {
  text?: string;
  real?: number;
  whole?: Int;
  flag?: boolean;
  big?: bigint;
  time?: Date;
  day?: DateOnly;
  amount?: Decimal;
  bytes?: Uint8Array;
  colour?: "red" | "green";
  mixed?: 1 | "1";
  list?: string[];
  data?: { z?: number; a?: (string | null)[]; nested?: { on: boolean } };
  note: string | null = null;
}

@Entity({ name: "KitPerson", indexes: [["city", "age"]] })
export class Person extends Model {
  name!: string;
  city?: string;
  age?: Int;
  active = true;
  boss!: Ref<Person | null>;
}

@Entity({ name: "KitAuthor" })
export class Author extends Model {
  name!: string;
  @Unique @Mask email?: string;
  @Inverse("author") posts!: Many<Post>;
}

@Entity({ name: "KitTag" })
@Indexed
export class Tag extends Model<string> {
  @Field label!: string;
}

@Entity({ name: "KitPost" })
@Indexed
export class Post extends Model {
  @Field title!: string;
  @Field body?: string;
  author?: Author;
  tags!: Tag[];
  @Inverse("post", { cascade: true }) comments!: Many<Comment>;
}

@Entity({ name: "KitComment" })
export class Comment extends Model {
  text!: string;
  post!: Ref<Post>;
}

@Entity({ name: "KitHen" })
export class Hen extends Model {
  origin!: Egg;
  @Inverse("layer", { cascade: true }) laid!: Many<Egg>;
}

@Entity({ name: "KitEgg" })
export class Egg extends Model {
  layer!: Hen;
}

@Entity({ name: "KitAccount" })
export class Account extends Model {
  balance: Int = 0;
  @Unique("branch") number?: Decimal;
  branch?: string;
  @Version version!: Int;
}

/** Names that are keywords, hold quotes, or are too long for a database. */
@Entity({ name: "KitOrder", table: "order", key: "select" })
export class Order extends Model {
  @Column({ name: `it's "quoted"`, index: true }) group!: string;
  aNameThatGoesOnAndOnUntilItIsLongerThanAnyDatabaseWouldAllowOne?: string;
  aNameThatGoesOnAndOnUntilItIsLongerThanAnyDatabaseWouldAllowTwo?: string;
}

/** The schema cases open it on tables from earlier versions. */
@Entity({ name: "KitNote", table: "kit_note" })
@Indexed
export class Note extends Model {
  @Field @Unique title!: string;
  @Field body?: string;
  stars: Int = 3;
  state = "it's new";
  pinned = false;
}
