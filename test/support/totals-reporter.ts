/** Ends a run with one plain line of totals, for logs that are read by a script. */
export default class TotalsReporter {
  onTestRunEnd(modules, errors) {
    const count = (state) => modules.reduce((sum, module) => sum + [...module.children.allTests(state)].length, 0);
    const broken = modules.filter(
      (module) => module.state() === "failed" && [...module.children.allTests("failed")].length === 0,
    );
    console.log(
      `${count("passed")} passed, ${count("failed") + broken.length + errors.length} failed, ${count("skipped")} skipped`,
    );
  }
}
