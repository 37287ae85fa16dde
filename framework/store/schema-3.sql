-- Format version 3: the files on which an experiment rested when it was last run, so that a later change to one
-- of them shows. All four columns are JSON, and NULL for an experiment that was stored before.

-- An object: from the path of each input, as the experiment file writes it, to its hash.
ALTER TABLE experiments ADD COLUMN inputs TEXT;
-- A sorted list of the files that the experiment's globs matched.
ALTER TABLE experiments ADD COLUMN globbed TEXT;
-- An object: from the path of each file of code to its hash.
ALTER TABLE experiments ADD COLUMN plugins TEXT;
-- A list of the fingerprints that this code gives the experiment's cases.
ALTER TABLE experiments ADD COLUMN fingerprints TEXT;
