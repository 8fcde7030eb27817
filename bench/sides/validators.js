/** Four ways to check the eight rules of `Signup`. `validate` gives a list of problems, and `keyOf` a problem's field. */
import { importSample } from "../support/samples.js";

const ZIP = /^\d{5}$/;
const EMAIL = /^[\w+-]+(?:\.[\w+-]+)*@(?:[a-z\d]+(?:-+[a-z\d]+)*\.)+[a-z]{2,}$/i;

const libraries = {
  async enhancer({ samples }) {
    const { Signup } = await importSample(samples, "signup");
    return { build: (values) => Signup.build(values), validate: (it) => it.validate(), keyOf: ({ key }) => key };
  },

  byHand() {
    async function validate({ name, email, age, password, zip, agreed }) {
      const errors = [];
      if (typeof name !== "string" || name.trim() === "") errors.push({ key: "name", message: "is required" });
      else if (name.length > 40) errors.push({ key: "name", message: "is too long" });
      if (typeof email !== "string" || !EMAIL.test(email)) errors.push({ key: "email", message: "is no address" });
      if (typeof age !== "number" || !(age >= 18)) errors.push({ key: "age", message: "is too low" });
      else if (age > 120) errors.push({ key: "age", message: "is too high" });
      if (typeof password !== "string" || password.length < 8) errors.push({ key: "password", message: "is short" });
      if (typeof zip !== "string" || !ZIP.test(zip)) errors.push({ key: "zip", message: "is no postcode" });
      if (agreed !== true) errors.push({ key: "agreed", message: "must be true" });
      return errors;
    }
    return { build: (values) => values, validate, keyOf: ({ key }) => key };
  },

  /** The synchronous parser, which is zod's quickest. */
  async zod() {
    const { z } = await import("zod");
    const schema = z.object({
      name: z.string().regex(/\S/).max(40),
      email: z.email(),
      age: z.number().min(18).max(120),
      password: z.string().min(8),
      zip: z.string().regex(ZIP),
      agreed: z.literal(true),
    });
    const validate = (it) => schema.safeParse(it).error?.issues ?? [];
    return { build: (values) => values, validate, keyOf: ({ path }) => path[0] };
  },

  async classValidator() {
    const { Equals, IsEmail, Matches, Max, MaxLength, Min, MinLength, validateSync } = await import("class-validator");
    class Signup {}
    const rules = {
      name: [Matches(/\S/), MaxLength(40)],
      email: [IsEmail()],
      age: [Min(18), Max(120)],
      password: [MinLength(8)],
      zip: [Matches(ZIP)],
      agreed: [Equals(true)],
    };
    for (const [field, decorators] of Object.entries(rules))
      for (const apply of decorators) apply(Signup.prototype, field);
    return {
      build: (values) => Object.assign(new Signup(), values),
      validate: (it) => validateSync(it),
      keyOf: ({ property }) => property,
    };
  },
};

export function open(job) {
  return libraries[job.library](job);
}
