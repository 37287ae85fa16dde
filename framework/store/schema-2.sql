-- Format version 2: the work of a run, and the tolerance that it used, which may be a formula's value.
-- All three are NULL in runs stored before.
ALTER TABLE runs ADD COLUMN products INTEGER;
ALTER TABLE runs ADD COLUMN solves INTEGER;
ALTER TABLE runs ADD COLUMN tolerance REAL;

DROP VIEW results;
CREATE VIEW results AS
SELECT e.experiment, e.method, e.case_id, r.fingerprint,
       c.problem, r.problem_params, c.splitting, r.splitting_params,
       c.strategy, r.strategy_params, c.solver, r.solver_params,
       r.status, r.message, r.iterations, r.cycles, r.residual, r.error,
       r.setup_seconds, r.solve_seconds, r.seconds, r.unknowns, c.threads, r.peak_memory_bytes,
       r.h, c.measure, coalesce(r.tolerance, c.tolerance) AS tolerance,
       e.problem_label, e.position, r.run_id, r.provenance_id, r.products, r.solves
FROM entries e JOIN runs r USING (run_id) JOIN cases c ON c.case_id = e.case_id;
