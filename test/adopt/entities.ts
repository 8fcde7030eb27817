/** An application's entities as TypeORM users write them. Every one of them can be converted. */
export const ENTITIES = {
  "src/entity/base.ts": `import { CreateDateColumn, PrimaryGeneratedColumn, UpdateDateColumn } from "typeorm";

export class Stamped {
  /** Counted up by the database. */
  @PrimaryGeneratedColumn()
  id!: number;

  @CreateDateColumn()
  createdAt!: Date;

  @UpdateDateColumn({ name: "changed_at" })
  readonly updatedAt!: Date;
}
`,
  "src/entity/user.ts": `import { BeforeInsert, Column, Entity, Index, JoinColumn, JoinTable, ManyToMany, OneToMany, OneToOne, PrimaryGeneratedColumn, type Relation } from "typeorm";
import { Stamped } from "./base.js";
import { BlogPost } from "./post.js";

export enum Role {
  Reader = "reader",
  Editor = "editor",
}

@Entity()
export class HTTPProfile {
  @PrimaryGeneratedColumn("uuid")
  id!: string;

  @Column("blob", { nullable: true })
  avatar!: Buffer | null;

  @OneToOne(() => UserAccount, (user) => user.profile)
  user!: Relation<UserAccount>;
}

// Everyone who can sign in.
@Entity("people")
@Index(["lastName", "firstName"])
export class UserAccount extends Stamped {
  @Column({ length: 20 })
  firstName!: string; // as on the passport

  @Column({
    name: "surname", // kept from the first schema
  })
  lastName!: string;

  @Column({ unique: true })
  email!: string;

  @Column({ type: "simple-enum", enum: Role, default: Role.Reader })
  role!: Role;

  @Column({ default: true })
  isActive!: boolean;

  @Column({ type: "int", nullable: true })
  @Index()
  age?: number;

  @Column("simple-json", { default: "[]" })
  labels!: string[];

  @Column({ type: "date", nullable: true })
  bornOn!: string;

  @OneToOne(() => HTTPProfile, (profile) => profile.user, { cascade: ["insert"] })
  @JoinColumn()
  profile!: Relation<HTTPProfile>;

  @OneToMany(() => BlogPost, (post) => post.author, { cascade: true })
  posts!: Relation<BlogPost[]>;

  @ManyToMany(() => UserAccount)
  @JoinTable()
  bestFriends!: Promise<UserAccount[]>;

  signedIn = false;

  @BeforeInsert()
  lowerEmail(): void {
    this.email = this.email.toLowerCase();
  }

  /** Both names. */
  fullName(): string {
    return \`\${this.firstName} \${this.lastName}\`;
  }
}
`,
  "src/entity/post.ts": `import * as orm from "typeorm";
import { AfterLoad, BaseEntity, Column as Col, Entity, JoinColumn, JoinTable, ManyToMany, ManyToOne, PrimaryColumn, Unique } from "typeorm";
import { UserAccount } from "./user.js";

const MONEY = { type: "decimal", precision: 10, scale: 2 } as const;

@Entity({ name: "tags" })
export class Tag extends BaseEntity {
  @PrimaryColumn({ name: "tag_code" })
  code!: string;

  @ManyToMany(() => BlogPost, (post) => post.tags)
  posts!: BlogPost[];
}

@Entity()
@Unique(["authorId", "title"])
export class BlogPost {
  @orm.PrimaryGeneratedColumn({ name: "post_no" })
  id!: number;

  @Col("text", { comment: "Shown in lists." })
  title: string;

  @Col("real", { default: 0.5 })
  rating!: number;

  @Col({ ...MONEY, default: 0 })
  price!: string;

  @Col({ type: "datetime", default: () => "CURRENT_TIMESTAMP" })
  postedAt!: Date;

  @Col({ type: "simple-json", nullable: true })
  meta!: { words: number } | null;

  @orm.VersionColumn()
  version!: number;

  @Col()
  authorId!: number;

  @ManyToOne(() => UserAccount, (user) => user.posts, { onDelete: "CASCADE" })
  author!: orm.Relation<UserAccount>;

  @ManyToOne("Tag")
  mainTag!: Tag;

  @ManyToOne(() => BlogPost)
  @JoinColumn({ name: "follows" })
  previous!: Promise<BlogPost>;

  @ManyToMany(() => Tag, (tag) => tag.posts, { eager: true })
  @JoinTable()
  tags!: Tag[];

  @ManyToMany(() => UserAccount, { eager: true })
  @JoinTable({ name: "likes", joinColumn: { name: "liked" }, inverseJoinColumn: { name: "by", referencedColumnName: "id" } })
  fans!: orm.Relation<UserAccount[]>;

  slug?: string;

  constructor(title = "") {
    this.title = title;
  }

  @AfterLoad()
  makeSlug(): void {
    this.slug = this.title.toLowerCase();
  }
}
`,
};
