import { compileModels } from "../support/project.js";

export const compileRelated = () =>
  compileModels(`
    import { Inverse, JoinTable, Model, Unique, Version, type Int, type Many, type Ref } from "model-enhancer";
    export const calls: string[] = [];
    export class Author extends Model {
      @Unique name!: string;
      mentor!: Ref<Author | null>;
      @Inverse("author") posts!: Many<Post>;
      @Inverse("editor") edited!: Many<Post>;
      @Inverse("author", { cascade: true }) profile: Profile | null = null;
    }
    export class Profile extends Model { name!: string; @Unique author!: Author; }
    export class Post extends Model {
      name!: string;
      author!: Author;
      editor?: Author;
      tags!: Tag[];
      @JoinTable readers!: Many<Author>;
      @Inverse("post", { cascade: true }) comments!: Comment[];
      @Version version!: Int;
    }
    export class Comment extends Model {
      name!: string;
      post!: Post;
      override save() { calls.push("save"); return super.save(); }
      override delete() { calls.push("delete"); return super.delete(); }
    }
    export class Tag extends Model<string> { name = ""; @Inverse("tags") posts!: Many<Post>; }
    export class Folder extends Model {
      name = "";
      parent!: Ref<Folder | null>;
      @Inverse("parent", { cascade: true }) children!: Many<Folder>;
    }
    export class Ring extends Model { name = ""; next?: Ring; }
    export class Band extends Ring {}
    export class Hen extends Model { egg!: Egg; farmer?: Author; @Inverse("hen", { cascade: true }) laid!: Many<Egg>; }
    export class Egg extends Model<string> { hen!: Hen; }
    export class Twin extends Model { other!: Twin; }
  `);
