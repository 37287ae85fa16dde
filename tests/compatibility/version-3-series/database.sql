-- A database of format 3 with a series, dumped by the sqlite3 shell, with its paths made relative.
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE cases (
  case_id TEXT PRIMARY KEY,
  problem TEXT NOT NULL, problem_params TEXT NOT NULL,
  splitting TEXT NOT NULL, splitting_params TEXT NOT NULL,
  strategy TEXT, strategy_params TEXT NOT NULL,
  solver TEXT NOT NULL, solver_params TEXT NOT NULL,
  measure TEXT NOT NULL, tolerance REAL NOT NULL, threads INTEGER NOT NULL,
  request TEXT NOT NULL
) STRICT;
INSERT INTO cases VALUES('803a5df15b04adb4b836ebbf57eb1c16','series','{"equilibrate":false,"files":"diagonal.mtx,./diagonal.mtx","rhs":"diagonal.mtx","symmetry":"declared"}','jacobi','{}',NULL,'{}','cg','{}','residual',1.0000000000000000209e-08,1,'{"bundled":["problem series"],"max_iterations":100000,"measure":"residual","minimise":"iterations","norm":"B","problem":"series","problem_params":{"files":"file:fdf9b91fcc3e628fda6ca9b94033730a,file:fdf9b91fcc3e628fda6ca9b94033730a","rhs":"file:fdf9b91fcc3e628fda6ca9b94033730a"},"rebuild":0,"record":{},"repetitions":1,"residual_factor":100.0,"solver":"cg","solver_params":{},"splitting":"jacobi","splitting_params":{},"start":"projected","strategy":"","strategy_params":{},"threads":1,"tolerance":1e-08}');
CREATE TABLE provenance (
  provenance_id INTEGER PRIMARY KEY,
  uid TEXT NOT NULL UNIQUE,
  started_at TEXT NOT NULL, command TEXT NOT NULL,
  version TEXT NOT NULL, git_commit TEXT NOT NULL,
  compiler TEXT NOT NULL, flags TEXT NOT NULL, blas TEXT NOT NULL,
  cpu TEXT NOT NULL, host TEXT NOT NULL, jobs INTEGER NOT NULL,
  plugins TEXT NOT NULL, inputs TEXT NOT NULL,
  experiment TEXT NOT NULL, experiment_text TEXT NOT NULL
) STRICT;
INSERT INTO provenance VALUES(1,'18f6ff7830deef603b1497adf58a046b','2027-01-02T16:06:32.862137Z','splitlab run experiment.toml --db old.db','0.1.0','6df9250f04d7-dirty','GNU 12.2.0','-O2 -DNDEBUG','OpenBLAS 0.3.21 NO_LAPACKE DYNAMIC_ARCH NO_AFFINITY Haswell MAX_THREADS=64','AMD EPYC','host',1,'{"libarmadillo.so.11":"b840ade5ca70d33d2861ae8036829437","libacl.so.1":"e9b7bc32ff4088f57600f89bd10fbd2e","libamd.so.2":"aa44b902a7c482a0cc6355a68fc50ee2","libarchive.so.13":"73e02423f75320135b88db6994bf0e43","libarpack.so.2":"55226ff65611a2db5312f4a4d98b55ac","libblas.so.3":"0272b4b34fd93607a08d52147522259b","libboost_filesystem.so.1.74.0":"d237748da4d8db1d95c625fc4f514856","libbz2.so.1.0":"0c55cdbd15e2e7d9f648a07b85f19c06","libcamd.so.2":"91a8763be3b1363e2c5332efb9207152","libccolamd.so.2":"0bcd1be9513af95f27b8c56c5bec316c","libcholmod.so.3":"27287969b752d5a11fad6295d4becbf1","libcolamd.so.2":"af9950ccc0bd1c23252532c427131670","libfftw3.so.3":"56f50fb5224b9b691f5b082f050320b4","libfmt.so.9":"73c0d2543e165c550043e7c8e9b9ecac","libgcc_s.so.1":"d2006de03f0eafc6686ea6e7e8829b08","libgfortran.so.5":"152f960cdbd8f47f273f7232e56f6417","libgomp.so.1":"8d77ef0231958bf344e6dbc25e57484c","libicudata.so.72":"6ee5f09a7c9c0199b6d1057b4d9748d5","libicuuc.so.72":"b5cbb3dd70215f59de7ab5d16a36e32e","liblapack.so.3":"46e89d6f6444a375a94b7a659252e8fc","liblz4.so.1":"787946592c74cc03f1f07080c7aa5047","liblzma.so.5":"e799e009c75913d09feead337d4d5f58","libmetis.so.5":"cd6c3c1eeb46f63f528854583470645f","libmuparser.so.2":"7becada1efffc2f0724e8504e2e5fe35","libnettle.so.8":"14350d7fb72b704ea5a21a1a0b350b81","libopenblas.so.0":"18ca79bc20a49fafaa08306f2e8fb983","libquadmath.so.0":"238ebd83b9b3f9b10862f799c9367e19","libspqr.so.2":"16c7c32eba6172ec7a49b44121d60a38","libstdc++.so.6":"ee3191be0a93a50d75ecc8bf648d1a18","libsuitesparseconfig.so.5":"d7353fa072e00970acc1ce20759f58c7","libsuperlu.so.5":"2a409385ad5d72a275ccf10d71330318","libumfpack.so.5":"4dbfaae8a3bfd480ac8cba922661216c","libxml2.so.2":"24d6ebb0f648512b5296aff2357028f0","libxxhash.so.0":"4558302acca4a6bcabb5912e17106d83","libz.so.1":"a154512f3efd3526eebe27e37f939063","libzstd.so.1":"893babc05c6e554608e170200aa31755","libsplitlab-readers.so":"4cc93bcc5fa7ec244824a990bd5c6d95","libsplitlab.so":"0ae9bec1ccf59a61de46836af961939d","algebraic-problems.so":"781dfdd43341460c76ee4e9bda3bbebe","classical-splittings.so":"c4d01b23cf0d7452d24e4406faac21a7","krylov-solvers.so":"df0e1e5aa67d6d90af523087ce749efc","splitlab-worker":"4110433c914843fd5a224e28de2b0279"}','{"./diagonal.mtx":"fdf9b91fcc3e628fda6ca9b94033730a","diagonal.mtx":"fdf9b91fcc3e628fda6ca9b94033730a"}','compatibility-3-series',replace('# Written for format 3, and never edited: every later version must run it.\nid = "compatibility-3-series"\nproblem = { name = "series", files = "diagonal.mtx,./diagonal.mtx", rhs = "diagonal.mtx" }\nmethod = { solver = "cg", splitting = "jacobi", start = "projected", rebuild = 0 }\n','\n',char(10)));
CREATE TABLE runs (
  run_id INTEGER PRIMARY KEY,
  uid TEXT NOT NULL UNIQUE,
  case_id TEXT NOT NULL REFERENCES cases,
  fingerprint TEXT NOT NULL,
  provenance_id INTEGER NOT NULL REFERENCES provenance,
  finished_at TEXT NOT NULL,
  status TEXT NOT NULL, message TEXT NOT NULL,
  problem_params TEXT NOT NULL, splitting_params TEXT NOT NULL,
  strategy_params TEXT NOT NULL, solver_params TEXT NOT NULL,
  iterations INTEGER, cycles INTEGER, residual REAL, error REAL,
  setup_seconds REAL, solve_seconds REAL, seconds REAL,
  unknowns INTEGER, h REAL, peak_memory_bytes INTEGER
, products INTEGER, solves INTEGER, tolerance REAL, method_memory_bytes INTEGER) STRICT;
INSERT INTO runs VALUES(1,'18f6ff7830e10aa859ba3a4174c8b451','803a5df15b04adb4b836ebbf57eb1c16','c660aaac6a320a99bb6ad5cb9ce2acb7',1,'2027-01-02T16:06:32.862304Z','converged','','{"equilibrate":false,"files":"diagonal.mtx,./diagonal.mtx","rhs":"diagonal.mtx","symmetry":"declared"}','{}','{}','{}',2,NULL,0.0,NULL,1.5423998775077052414e-05,3.0876002711011096835e-05,4.6300001486088149249e-05,2,NULL,13869056,6,2,NULL,0);
CREATE TABLE experiments (
  experiment TEXT PRIMARY KEY,
  title TEXT NOT NULL, path TEXT NOT NULL, text TEXT NOT NULL, grid_digest TEXT NOT NULL,
  updated_at TEXT NOT NULL
) STRICT;
INSERT INTO experiments VALUES('compatibility-3-series','compatibility-3-series','experiment.toml',replace('# Written for format 3, and never edited: every later version must run it.\nid = "compatibility-3-series"\nproblem = { name = "series", files = "diagonal.mtx,./diagonal.mtx", rhs = "diagonal.mtx" }\nmethod = { solver = "cg", splitting = "jacobi", start = "projected", rebuild = 0 }\n','\n',char(10)),'5374351ef3e2b39843e4bdb50a6b7034','2027-01-02T16:06:32.852873Z');
CREATE TABLE entries (
  experiment TEXT NOT NULL REFERENCES experiments,
  method TEXT NOT NULL,
  case_id TEXT NOT NULL REFERENCES cases,
  problem_label TEXT NOT NULL,
  position INTEGER,
  run_id INTEGER REFERENCES runs,
  PRIMARY KEY (experiment, method, case_id)
) STRICT;
INSERT INTO entries VALUES('compatibility-3-series','cg+jacobi','803a5df15b04adb4b836ebbf57eb1c16','series',0,1);
CREATE TABLE timings (
  run_id INTEGER NOT NULL REFERENCES runs, repetition INTEGER NOT NULL,
  setup_seconds REAL NOT NULL, solve_seconds REAL NOT NULL,
  PRIMARY KEY (run_id, repetition)
) STRICT, WITHOUT ROWID;
INSERT INTO timings VALUES(1,1,1.5423998775077052414e-05,3.0876002711011096835e-05);
CREATE TABLE history (
  run_id INTEGER NOT NULL REFERENCES runs, measure TEXT NOT NULL, step INTEGER NOT NULL,
  value REAL NOT NULL, bound REAL,
  PRIMARY KEY (run_id, measure, step)
) STRICT, WITHOUT ROWID;
INSERT INTO history VALUES(1,'residual',0,1.0,NULL);
INSERT INTO history VALUES(1,'residual',1,0.0,NULL);
INSERT INTO history VALUES(1,'residual',2,0.0,NULL);
CREATE TABLE trials (
  run_id INTEGER NOT NULL REFERENCES runs, trial INTEGER NOT NULL,
  params TEXT NOT NULL, status TEXT NOT NULL, pruned INTEGER NOT NULL,
  iterations INTEGER NOT NULL, seconds REAL NOT NULL, residual REAL,
  PRIMARY KEY (run_id, trial)
) STRICT, WITHOUT ROWID;
CREATE TABLE metrics (
  run_id INTEGER NOT NULL REFERENCES runs, name TEXT NOT NULL, value REAL NOT NULL,
  PRIMARY KEY (run_id, name)
) STRICT, WITHOUT ROWID;
INSERT INTO metrics VALUES(1,'entries',2.0);
INSERT INTO metrics VALUES(1,'setups',1.0);
INSERT INTO metrics VALUES(1,'symmetric',1.0);
INSERT INTO metrics VALUES(1,'systems',2.0);
INSERT INTO metrics VALUES(1,'updates',0.0);
CREATE TABLE spectrum (
  run_id INTEGER NOT NULL REFERENCES runs, position INTEGER NOT NULL, re REAL NOT NULL, im REAL NOT NULL,
  PRIMARY KEY (run_id, position)
) STRICT, WITHOUT ROWID;
CREATE TABLE fields (
  run_id INTEGER NOT NULL REFERENCES runs, name TEXT NOT NULL, y REAL NOT NULL, x REAL NOT NULL,
  value REAL NOT NULL,
  PRIMARY KEY (run_id, name, y, x)
) STRICT, WITHOUT ROWID;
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
INSERT INTO sources VALUES('compatibility-3-series','{"./diagonal.mtx":"fdf9b91fcc3e628fda6ca9b94033730a","diagonal.mtx":"fdf9b91fcc3e628fda6ca9b94033730a"}','[]','{"libarmadillo.so.11":"b840ade5ca70d33d2861ae8036829437","libacl.so.1":"e9b7bc32ff4088f57600f89bd10fbd2e","libamd.so.2":"aa44b902a7c482a0cc6355a68fc50ee2","libarchive.so.13":"73e02423f75320135b88db6994bf0e43","libarpack.so.2":"55226ff65611a2db5312f4a4d98b55ac","libblas.so.3":"0272b4b34fd93607a08d52147522259b","libboost_filesystem.so.1.74.0":"d237748da4d8db1d95c625fc4f514856","libbz2.so.1.0":"0c55cdbd15e2e7d9f648a07b85f19c06","libcamd.so.2":"91a8763be3b1363e2c5332efb9207152","libccolamd.so.2":"0bcd1be9513af95f27b8c56c5bec316c","libcholmod.so.3":"27287969b752d5a11fad6295d4becbf1","libcolamd.so.2":"af9950ccc0bd1c23252532c427131670","libfftw3.so.3":"56f50fb5224b9b691f5b082f050320b4","libfmt.so.9":"73c0d2543e165c550043e7c8e9b9ecac","libgcc_s.so.1":"d2006de03f0eafc6686ea6e7e8829b08","libgfortran.so.5":"152f960cdbd8f47f273f7232e56f6417","libgomp.so.1":"8d77ef0231958bf344e6dbc25e57484c","libicudata.so.72":"6ee5f09a7c9c0199b6d1057b4d9748d5","libicuuc.so.72":"b5cbb3dd70215f59de7ab5d16a36e32e","liblapack.so.3":"46e89d6f6444a375a94b7a659252e8fc","liblz4.so.1":"787946592c74cc03f1f07080c7aa5047","liblzma.so.5":"e799e009c75913d09feead337d4d5f58","libmetis.so.5":"cd6c3c1eeb46f63f528854583470645f","libmuparser.so.2":"7becada1efffc2f0724e8504e2e5fe35","libnettle.so.8":"14350d7fb72b704ea5a21a1a0b350b81","libopenblas.so.0":"18ca79bc20a49fafaa08306f2e8fb983","libquadmath.so.0":"238ebd83b9b3f9b10862f799c9367e19","libspqr.so.2":"16c7c32eba6172ec7a49b44121d60a38","libstdc++.so.6":"ee3191be0a93a50d75ecc8bf648d1a18","libsuitesparseconfig.so.5":"d7353fa072e00970acc1ce20759f58c7","libsuperlu.so.5":"2a409385ad5d72a275ccf10d71330318","libumfpack.so.5":"4dbfaae8a3bfd480ac8cba922661216c","libxml2.so.2":"24d6ebb0f648512b5296aff2357028f0","libxxhash.so.0":"4558302acca4a6bcabb5912e17106d83","libz.so.1":"a154512f3efd3526eebe27e37f939063","libzstd.so.1":"893babc05c6e554608e170200aa31755","libsplitlab-readers.so":"4cc93bcc5fa7ec244824a990bd5c6d95","libsplitlab.so":"0ae9bec1ccf59a61de46836af961939d","algebraic-problems.so":"781dfdd43341460c76ee4e9bda3bbebe","classical-splittings.so":"c4d01b23cf0d7452d24e4406faac21a7","krylov-solvers.so":"df0e1e5aa67d6d90af523087ce749efc","splitlab-worker":"4110433c914843fd5a224e28de2b0279"}','["c660aaac6a320a99bb6ad5cb9ce2acb7"]');
CREATE TABLE systems (
  run_id INTEGER NOT NULL REFERENCES runs, system INTEGER NOT NULL,
  status TEXT NOT NULL, iterations INTEGER, residual REAL, seconds REAL, message TEXT NOT NULL,
  PRIMARY KEY (run_id, system)
) STRICT, WITHOUT ROWID;
INSERT INTO systems VALUES(1,1,'converged',1,0.0,3.5043000025325454771e-05,'');
INSERT INTO systems VALUES(1,2,'converged',1,0.0,1.1257001460762694478e-05,'');
CREATE INDEX runs_by_case ON runs (case_id, fingerprint);
CREATE INDEX entries_in_order ON entries (experiment, position, run_id);
CREATE VIEW results AS
SELECT e.experiment, e.method, e.case_id, r.fingerprint,
       c.problem, r.problem_params, c.splitting, r.splitting_params,
       c.strategy, r.strategy_params, c.solver, r.solver_params,
       r.status, r.message, r.iterations, r.cycles, r.residual, r.error,
       r.setup_seconds, r.solve_seconds, r.seconds, r.unknowns, c.threads, r.peak_memory_bytes,
       r.h, c.measure, coalesce(r.tolerance, c.tolerance) AS tolerance,
       e.problem_label, e.position, r.run_id, r.provenance_id, r.products, r.solves, r.method_memory_bytes
FROM entries e JOIN runs r USING (run_id) JOIN cases c ON c.case_id = e.case_id;
COMMIT;
PRAGMA application_id = 1397771330;
PRAGMA user_version = 3;
