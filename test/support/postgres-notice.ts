/** Says, after the results, that a run without a server left PostgreSQL out. */
export function teardown() {
  if (process.env.ENHANCE_TEST_POSTGRES) return;
  console.warn(
    'Skipped the PostgreSQL tests: ENHANCE_TEST_POSTGRES is not set. Run "scripts/with-postgres.sh npm test".',
  );
}
