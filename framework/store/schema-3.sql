-- Format version 3: the files on which an experiment rests, the systems of a series, and a method's own memory.

-- The files on which an experiment rested when it was last run, so that a later change to one of them shows. An
-- experiment that was last run in an older format has no row. The values are JSON.
CREATE TABLE IF NOT EXISTS sources (
  experiment TEXT PRIMARY KEY REFERENCES experiments,
  -- An object: from the path of each input, as the experiment file writes it, to its hash.
  inputs TEXT NOT NULL,
  -- A list of the files that the experiment's globs matched.
  globbed TEXT NOT NULL,
  -- An object: from the path of each file of code to its hash.
  plugins TEXT NOT NULL,
  -- A list of the fingerprints that this code gives the experiment's cases.
  fingerprints TEXT NOT NULL
) STRICT;

-- The systems of a series that were tried, counted from 1. `seconds` includes any set-up for the system.
CREATE TABLE systems (
  run_id INTEGER NOT NULL REFERENCES runs, system INTEGER NOT NULL,
  status TEXT NOT NULL, iterations INTEGER, residual REAL, seconds REAL, message TEXT NOT NULL,
  PRIMARY KEY (run_id, system)
) STRICT, WITHOUT ROWID;

-- NULL in runs stored before.
ALTER TABLE runs ADD COLUMN method_memory_bytes INTEGER;

DROP VIEW results;
CREATE VIEW results AS
SELECT e.experiment, e.method, e.case_id, r.fingerprint,
       c.problem, r.problem_params, c.splitting, r.splitting_params,
       c.strategy, r.strategy_params, c.solver, r.solver_params,
       r.status, r.message, r.iterations, r.cycles, r.residual, r.error,
       r.setup_seconds, r.solve_seconds, r.seconds, r.unknowns, c.threads, r.peak_memory_bytes,
       r.h, c.measure, coalesce(r.tolerance, c.tolerance) AS tolerance,
       e.problem_label, e.position, r.run_id, r.provenance_id, r.products, r.solves, r.method_memory_bytes
FROM entries e JOIN runs r USING (run_id) JOIN cases c ON c.case_id = e.case_id;
