import { assertEnhanced, emitted, generated, timeCold, timeNode, tsc } from "../support/builds.js";
import { assertSame, interleave } from "../support/measure.js";
import { cli } from "../support/project.js";

export default async function* build(context) {
  const { folder, size } = generated(context, "build");
  const plain = generated(context, "build-tsc").folder;
  const { both, theirs } = await interleave(
    {
      both: async () => ({ cold: await timeCold(folder, cli, "build"), warm: await timeNode(folder, cli, "build") }),
      theirs: () => timeCold(plain, tsc),
    },
    context.plan(9, 0, 70),
  );
  assertSame({ enhance: emitted(folder), tsc: emitted(plain) });
  assertEnhanced(folder, "dist/main.js");
  const cold = both.map((sample) => sample.cold);
  const warm = both.map((sample) => sample.warm);
  yield { work: `\`enhance build\`, cold, ${size}`, beside: "`tsc` 7", ours: cold, theirs, target: 2 };
  yield { work: "`enhance build`, nothing changed", beside: "its cold build", ours: warm, theirs: cold, target: 0.3 };
}
