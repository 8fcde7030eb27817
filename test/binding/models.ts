export const source = `
import { Model, CheckWith, Email, Equals, Inverse, Mask, Min, NoBinding, Required, Transient, Unique, Version } from "model-enhancer";
import type { DateOnly, Decimal, Int, Many, Ref } from "model-enhancer";

export enum Level { Low, High }

export class Team extends Model {
  name!: string;
  @Inverse("team") members!: Many<User>;
}
export class Tag extends Model<string> {}
export class User extends Model {
  @Required({ message: "Tell us your %s" }) name!: string;
  @Email @Unique email?: string;
  @Min(0) age?: Int;
  nickname: string | null = null;
  notes = "";
  score = 1.5;
  active = true;
  consent?: boolean;
  views?: bigint;
  price?: Decimal;
  seenAt?: Date;
  born?: DateOnly;
  role: "reader" | "editor" = "reader";
  level?: Level;
  photo?: Uint8Array;
  words: string[] = [];
  numbers: number[] = [];
  settings?: { theme: string };
  team?: Team;
  mentor!: Ref<User | null>;
  tags!: Tag[];
  watched!: Many<Tag>;
  @Mask pin?: Int;
  @NoBinding admin = false;
  @Transient password?: string;
  @Transient @Equals("password") again?: string;
  @Transient cache?: Map<string, number>;
  @CheckWith(() => { throw new Error("not asked for"); }) trap?: string;
  @Version version!: Int;
}
`;
