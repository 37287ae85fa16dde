-- Format version 3: the files on which an experiment rested when it was last run, so that a later change to one
-- of them shows. An experiment that was last run in an older format has no row. The values are JSON.
CREATE TABLE sources (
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
