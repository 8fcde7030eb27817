import { existsSync, rmSync } from "node:fs";
import { connect } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { afterEach, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { copySample } from "../support/samples.js";

describe("timing", () => {
  test.each(["typescript", "typescript-5.4"])(
    "measures sync and async methods, also when they throw (%s)",
    (typescript) => {
      const lines = copySample("timing", { typescript }).build().node("dist/main.js").output.trim().split("\n");
      const total = { calls: 2, failures: 1, milliseconds: expect.toSatisfy((time) => time > 0) };
      expect(JSON.parse(lines.pop())).toEqual({ revenue: total, "Invoice.share": total });
      expect(lines).toEqual([
        "There are no invoices.",
        "Revenue: 1000. Each of three pays 334.",
        "Someone has to pay.",
      ]);
    },
  );

  test("lists its methods in enhance status, as text and as JSON", () => {
    const project = copySample("timing");
    expect(project.enhance("status").stdout).toMatch(
      /^\[timing\]\nInvoice.share\nrevenue\n\n\[persistence\]\nInvoice: /,
    );
    expect(JSON.parse(project.enhance("status", "--json").stdout).timing).toEqual(["Invoice.share", "revenue"]);
  });
});

describe("registration", () => {
  let project, User, Registration, registration, plugin, db, mails, now, errors;
  beforeAll(async () => {
    project = copySample("registration").build();
    ({ User } = await project.import("dist/user.js"));
    ({ Registration, registration } = await project.import("dist/registration.js"));
  });
  beforeEach(async () => {
    [mails, errors, now] = [[], [], new Date("2026-01-05")];
    const send = async (mail) =>
      mail.to.startsWith("bounce") ? Promise.reject(new Error("bounced")) : mails.push(mail);
    plugin = registration({ mailer: { send }, now: () => now });
    db = await connect({
      store: sqlite(":memory:"),
      plugins: [plugin],
      onError: (error) => errors.push(error.message),
    });
  });
  afterEach(() => db.close());

  test("runs", () => {
    expect(project.node("dist/main.js").output).toMatch(/prompt@example.com is active: true\n.*later: 1\n.*"sent":2/);
  });

  test("mails after the commit, and never after a rollback or for an active user", async () => {
    await User.create({ email: "active@example.com", active: true });
    const undone = db.transaction(() => User.create({ email: "undone@example.com" }).then(() => Promise.reject("no")));
    await expect(undone).rejects.toBe("no");
    await db.transaction(async () => {
      await User.create({ email: "a@example.com" });
      expect([await Registration.count(), mails]).toEqual([1, []]);
    });
    expect(mails).toEqual([{ to: "a@example.com", token: expect.stringMatching(/^[\w-]{43}$/) }]);
    expect(JSON.stringify(await db.sql`select * from registration`)).not.toContain(mails[0].token);
  });

  test("a token activates its user once", async () => {
    const user = await User.create({ email: "a@example.com" });
    expect(await plugin.confirm("guess")).toBeNull();
    expect(await plugin.confirm(mails[0].token)).toMatchObject({ id: user.id, active: true });
    expect([(await user.refresh()).active, await Registration.count()]).toEqual([true, 0]);
    expect(await plugin.confirm(mails[0].token)).toBeNull();
  });

  test("a new address voids the old token, and a deleted user leaves nothing", async () => {
    const user = await User.create({ email: "a@example.com" });
    await Object.assign(user, { email: "b@example.com" }).save();
    expect([mails.at(-1).to, await plugin.confirm(mails[0].token)]).toEqual(["b@example.com", null]);
    await user.delete();
    expect(await Registration.count()).toBe(0);
  });

  test("a stale token fails, and the clean-up removes only those", async () => {
    await User.create({ email: "old@example.com" });
    now = new Date("2026-01-08");
    await User.create({ email: "new@example.com" });
    expect([await plugin.confirm(mails[0].token), await plugin.cleanUp()]).toEqual([null, 1]);
    expect(await Registration.findAll()).toMatchObject([{ email: "new@example.com" }]);
    expect(db.status().plugins.registration).toEqual({ sent: 2, confirmed: 0, expired: 1 });
  });

  test("a failing mailer is reported, and the user stays", async () => {
    await User.create({ email: "bounce@example.com" });
    expect([errors, await User.count()]).toEqual([["bounced"], 1]);
  });
});

describe("stylus", () => {
  let project;
  const status = () => JSON.parse(project.enhance("status", "--json").stdout).stylus;
  const css = () => project.build().read("dist/public/site.css");
  beforeAll(() => void (project = copySample("stylus", { packages: ["stylus"] })));

  test("compiles stylesheets during the build, and then takes them from the cache", () => {
    expect(css()).toBe("nav {\n  padding: 16px;\n}\nnav a {\n  color: #2563eb;\n}\n");
    expect(project.node("dist/main.js").stdout).toContain("padding: 16px");
    expect(existsSync(project.path("dist/public/_theme.css"))).toBe(false);
    expect(status()).toBe("0 compiled, 2 from the cache");
  });

  test("a changed import, option or plugin invalidates the cache", () => {
    project.write({ "styles/_theme.styl": "accent = red\ngap = 1px\n" });
    expect(status()).toBe("1 compiled, 1 from the cache");
    expect(css()).toContain("padding: 2px");
    project.write({ "enhance.yml": project.read("enhance.yml").replace("compress: false", "compress: true") });
    expect(css()).toBe("nav{padding:2px}nav a{color:#f00}");
    project.write({
      "plugins/stylus.mjs": project.read("plugins/stylus.mjs").replace(".render()", '.render() + "/**/"'),
    });
    expect(css()).toMatch(/\/\*\*\/$/);
  });

  test("a new stylesheet is found, and the output of a removed one goes", () => {
    project.write({ "styles/admin/form.styl": "b\n  top 0\n" });
    rmSync(project.path("styles/print.styl"));
    expect(project.build().read("dist/public/admin/form.css")).toContain("b{top:0}");
    expect(existsSync(project.path("dist/public/print.css"))).toBe(false);
  });

  test("an error is a diagnostic at its own file and line, every time, and the output stays", () => {
    const before = css();
    project.write({ "styles/_theme.styl": "gap = 1px\n@import 'absent'\n" });
    for (const command of ["build", "check"]) {
      const { status: code, stderr } = project.enhance(command);
      expect([code, stderr]).toEqual([1, expect.stringMatching(/^styles\/_theme.styl:2:\d+ - error STYLUS: stylus: /)]);
    }
    project.write({ "styles/_theme.styl": "gap = 1px\naccent = darken(1, 2)\n" });
    expect(project.enhance("check").stderr).toMatch(/^styles\/site.styl - error STYLUS: stylus: .*expected rgba/);
    expect(project.read("dist/public/site.css")).toBe(before);
  });
});
