import { admin } from "model-enhancer/admin";
import { expect, test } from "vitest";
import { withDatabase } from "../support/database.js";
import { compileModels } from "../support/project.js";
import { clientOf } from "./client.js";

const { Card, Key } = await compileModels(`
import { Hidden, Model, ToString } from "model-enhancer";

@ToString("Key {code}")
export class Key extends Model {
  @Hidden code = "opensesame";
}
export class Card extends Model {
  @Hidden number = "4000123456789010";
  override toString() { return "Card ending " + this.number.slice(-4); }
}`);
withDatabase();

test("a template hides a @Hidden value, and a toString() of the user's shows what it chooses", async () => {
  await Key.create();
  await Card.create();
  const client = clientOf(admin({ models: [Card, Key], authorize: () => "admin" }));
  const [key, card] = [await client.send("/key/1"), await client.send("/card/1")];
  expect(key.text).toContain("Key **********");
  expect(card.text).toContain("Card ending 9010");
  expect(key.markup + card.markup).not.toMatch(/opensesame|400012/);
});
