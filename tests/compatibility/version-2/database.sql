-- A database of format 2, dumped by the sqlite3 shell, with its paths made relative.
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
INSERT INTO cases VALUES('c77740fbb86a8be6b59053ca3ab542f0','poisson','{"cells":8,"dim":1,"k1":1.0,"k2":1.0,"k3":1.0,"length":1.0,"neumann":"x == 1","shift":0.0}','inner','{"solver":"cg","splitting":{"name":"ssor","omega":1.0},"steps":2}',NULL,'{}','fgmres','{"restart":30}','residual',0.0,1,'{"max_iterations":100000,"measure":"residual","minimise":"iterations","norm":"B","problem":"poisson","problem_params":{"cells":8,"dim":1,"k1":1.0,"k2":1.0,"k3":1.0,"length":1.0,"neumann":"x == 1","shift":0.0},"record":{},"repetitions":2,"residual_factor":100.0,"solver":"fgmres","solver_params":{"restart":30},"splitting":"inner","splitting_params":{"solver":"cg","splitting":"ssor","steps":2},"start":"zero","strategy":"","strategy_params":{},"threads":1,"tolerance":"h^6"}');
INSERT INTO cases VALUES('65bbc36b3625763aecd0371a0c3ee732','poisson','{"cells":8,"dim":1,"k1":1.0,"k2":1.0,"k3":1.0,"length":1.0,"neumann":"x == 1","shift":0.0}','inner','{"solver":"cg","splitting":{"name":"ssor","omega":1.5},"steps":2}',NULL,'{}','fgmres','{"restart":30}','residual',0.0,1,'{"max_iterations":100000,"measure":"residual","minimise":"iterations","norm":"B","problem":"poisson","problem_params":{"cells":8,"dim":1,"k1":1.0,"k2":1.0,"k3":1.0,"length":1.0,"neumann":"x == 1","shift":0.0},"record":{},"repetitions":2,"residual_factor":100.0,"solver":"fgmres","solver_params":{"restart":30},"splitting":"inner","splitting_params":{"solver":"cg","splitting":"ssor","splitting.omega":1.5,"steps":2},"start":"zero","strategy":"","strategy_params":{},"threads":1,"tolerance":"h^6"}');
INSERT INTO cases VALUES('05fd813d97c42b260896448f3a0b5f13','poisson','{"cells":8,"dim":1,"k1":1.0,"k2":1.0,"k3":1.0,"length":1.0,"neumann":"x == 1","shift":0.0}','combined','{"first":{"name":"sor","omega":{"tune":[1.0,1.9]}},"mode":"symmetric","second":"jacobi"}',NULL,'{}','cg','{}','residual',0.0,1,'{"max_iterations":100000,"measure":"residual","minimise":"iterations","norm":"B","problem":"poisson","problem_params":{"cells":8,"dim":1,"k1":1.0,"k2":1.0,"k3":1.0,"length":1.0,"neumann":"x == 1","shift":0.0},"record":{},"repetitions":2,"residual_factor":100.0,"solver":"cg","solver_params":{},"splitting":"combined","splitting_params":{"first":"sor","first.omega":{"tune":[1.0,1.9]},"mode":"symmetric","second":"jacobi"},"start":"zero","strategy":"","strategy_params":{},"threads":1,"tolerance":"h^6"}');
INSERT INTO cases VALUES('be4743ce6cb7071c2ca5b4a78aa389e5','poisson','{"cells":8,"dim":1,"k1":1.0,"k2":1.0,"k3":1.0,"length":1.0,"neumann":"x == 1","shift":0.0}','identity','{}',NULL,'{}','cg','{}','residual',0.0,1,'{"max_iterations":100000,"measure":"residual","minimise":"iterations","norm":"B","problem":"poisson","problem_params":{"cells":8,"dim":1,"k1":1.0,"k2":1.0,"k3":1.0,"length":1.0,"neumann":"x == 1","shift":0.0},"record":{"spectrum":true},"repetitions":2,"residual_factor":100.0,"solver":"cg","solver_params":{},"splitting":"identity","splitting_params":{},"start":"zero","strategy":"","strategy_params":{},"threads":1,"tolerance":"h^6"}');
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
INSERT INTO provenance VALUES(1,'18f3f51212a967b426253940c51df8be','2026-12-23T18:22:14.222197Z','splitlab run experiment.toml --db old.db --quiet','0.1.0','c09a73927967-dirty','GNU 12.2.0','-O2 -DNDEBUG','OpenBLAS 0.3.21 NO_LAPACKE DYNAMIC_ARCH NO_AFFINITY Haswell MAX_THREADS=64','AMD EPYC','host',1,'{"/lib/libarmadillo.so.11":"b840ade5ca70d33d2861ae8036829437","libacl.so.1":"e9b7bc32ff4088f57600f89bd10fbd2e","libamd.so.2":"aa44b902a7c482a0cc6355a68fc50ee2","libarchive.so.13":"73e02423f75320135b88db6994bf0e43","libarpack.so.2":"55226ff65611a2db5312f4a4d98b55ac","libblas.so.3":"0272b4b34fd93607a08d52147522259b","libboost_filesystem.so.1.74.0":"d237748da4d8db1d95c625fc4f514856","libbz2.so.1.0":"0c55cdbd15e2e7d9f648a07b85f19c06","libcamd.so.2":"91a8763be3b1363e2c5332efb9207152","libccolamd.so.2":"0bcd1be9513af95f27b8c56c5bec316c","libcholmod.so.3":"27287969b752d5a11fad6295d4becbf1","libcolamd.so.2":"af9950ccc0bd1c23252532c427131670","libfftw3.so.3":"56f50fb5224b9b691f5b082f050320b4","libfmt.so.9":"73c0d2543e165c550043e7c8e9b9ecac","libgcc_s.so.1":"d2006de03f0eafc6686ea6e7e8829b08","libgfortran.so.5":"152f960cdbd8f47f273f7232e56f6417","libgomp.so.1":"8d77ef0231958bf344e6dbc25e57484c","libicudata.so.72":"6ee5f09a7c9c0199b6d1057b4d9748d5","libicuuc.so.72":"b5cbb3dd70215f59de7ab5d16a36e32e","liblapack.so.3":"46e89d6f6444a375a94b7a659252e8fc","liblz4.so.1":"787946592c74cc03f1f07080c7aa5047","liblzma.so.5":"e799e009c75913d09feead337d4d5f58","libmetis.so.5":"cd6c3c1eeb46f63f528854583470645f","libmuparser.so.2":"7becada1efffc2f0724e8504e2e5fe35","libnettle.so.8":"14350d7fb72b704ea5a21a1a0b350b81","libopenblas.so.0":"18ca79bc20a49fafaa08306f2e8fb983","libquadmath.so.0":"238ebd83b9b3f9b10862f799c9367e19","libspqr.so.2":"16c7c32eba6172ec7a49b44121d60a38","libstdc++.so.6":"ee3191be0a93a50d75ecc8bf648d1a18","libsuitesparseconfig.so.5":"d7353fa072e00970acc1ce20759f58c7","libsuperlu.so.5":"2a409385ad5d72a275ccf10d71330318","libumfpack.so.5":"4dbfaae8a3bfd480ac8cba922661216c","libxml2.so.2":"24d6ebb0f648512b5296aff2357028f0","libxxhash.so.0":"4558302acca4a6bcabb5912e17106d83","libz.so.1":"a154512f3efd3526eebe27e37f939063","libzstd.so.1":"893babc05c6e554608e170200aa31755","lib/splitlab/libsplitlab.so":"0af5a63d9d11e1669882df5c3de37930","lib/splitlab/plugins/classical-splittings.so":"eada2582e68db81a1266ba167180e850","lib/splitlab/plugins/grid-problems.so":"9a292b883fc3d98c6275732a182c7937","lib/splitlab/plugins/krylov-solvers.so":"7acef4e35d0b25b9c2208dcc10cd5fbf","lib/splitlab/plugins/nested-splittings.so":"dc6b065856bcdb296f5d53a149bcc67a","lib/splitlab/splitlab-worker":"e73c84491b1335e6512cf1d0c4cea2da"}','{}','compatibility-2',replace('# Written for format 2, and never edited: every later version must run it.\nid = "compatibility-2"\ntitle = "The keys that came with format 2"\nendings = "converged"\nrepetitions = 2\nstop = { tolerance = "h^6" }\n\n[[problem]]\nname = "poisson"\ndim = 1\ncells = 8\nneumann = "x == 1"\n\n[[method]]\nlabel = "inner CG, omega = {splitting.splitting.omega}"\nsolver = "fgmres"\nsplitting = { name = "inner", solver = "cg", steps = 2, splitting = { name = "ssor", omega = [1, 1.5] } }\n\n[[method]]\nlabel = "combined"\nsolver = "cg"\nsplitting = { name = "combined", mode = "symmetric", first = { name = "sor", omega = { tune = [1, 1.9] } }, second = "jacobi" }\n\n[[method]]\nlabel = "CG"\nsolver = "cg"\nrecord = { spectrum = true }\n\n[[table]]\nrows = "method"\nvalues = ["iterations", "products", "solves"]\n\n[[published]]\nsource = "nobody"\nvalue = "iterations"\nmethods = ["CG"]\nrows = [[4]]\nours = [[8]]\n\n[[published.known]]\nreason = "Nobody knows."\nopen = true\n\n[[claim]]\nstatement = "Inner solves are counted."\nsource = "the manual"\nkind = "control"\nwhere = { splitting = "inner" }\ncondition = "SELECT solves > iterations AS holds FROM current"\n','\n',char(10)));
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
, products INTEGER, solves INTEGER, tolerance REAL) STRICT;
INSERT INTO runs VALUES(1,'18f3f51212ac74340cf40eccacb2fcbe','c77740fbb86a8be6b59053ca3ab542f0','e230cef653ac09939e8856f666264d73',1,'2026-12-23T18:22:14.222466Z','converged','','{"boundary":"0","cells":8,"dim":1,"f":"1","flux":"0","k1":1.0,"k2":1.0,"k3":1.0,"length":1.0,"neumann":"x == 1","shift":0.0}','{"solver":{"name":"cg"},"splitting":{"name":"ssor","omega":1.0,"omega1":1.0,"omega2":1.0,"ordering":"natural"},"steps":2}','{}','{"restart":30}',6,1,5.6725770931459752561e-07,NULL,3.9254000057553639635e-05,2.4836500074343348387e-05,6.4090500131896988023e-05,8,0.125,13611008,25,18,3.814697265625e-06);
INSERT INTO runs VALUES(2,'18f3f51212ba3aac3009c0c8567486a4','65bbc36b3625763aecd0371a0c3ee732','e230cef653ac09939e8856f666264d73',1,'2026-12-23T18:22:14.223368Z','converged','','{"boundary":"0","cells":8,"dim":1,"f":"1","flux":"0","k1":1.0,"k2":1.0,"k3":1.0,"length":1.0,"neumann":"x == 1","shift":0.0}','{"solver":{"name":"cg"},"splitting":{"name":"ssor","omega":1.5,"omega1":1.5,"omega2":1.5,"ordering":"natural"},"steps":2}','{}','{"restart":30}',5,1,4.9048596477414726159e-07,NULL,2.0210999878145230468e-05,1.1076500072704220656e-05,3.1287499950849451124e-05,8,0.125,13619200,21,15,3.814697265625e-06);
INSERT INTO runs VALUES(3,'18f3f51212cef8ee943d3e1a34293095','05fd813d97c42b260896448f3a0b5f13','e230cef653ac09939e8856f666264d73',1,'2026-12-23T18:22:14.224728Z','converged','the best splitting.first.omega = 1 lies on the edge of its range [1, 1.9]','{"boundary":"0","cells":8,"dim":1,"f":"1","flux":"0","k1":1.0,"k2":1.0,"k3":1.0,"length":1.0,"neumann":"x == 1","shift":0.0}','{"first":{"direction":"forward","name":"sor","omega":1.0,"ordering":"natural"},"mode":"symmetric","second":{"name":"jacobi"}}','{}','{}',7,NULL,6.8246825044903000655e-07,NULL,4.502000138018047437e-06,3.9210000295497593469e-06,8.423000167567806784e-06,8,0.125,13623296,22,28,3.814697265625e-06);
INSERT INTO runs VALUES(4,'18f3f51212de3579cdab27733572b69f','be4743ce6cb7071c2ca5b4a78aa389e5','f06d6837a0b59923ee513c027edbf477',1,'2026-12-23T18:22:14.225726Z','converged','','{"boundary":"0","cells":8,"dim":1,"f":"1","flux":"0","k1":1.0,"k2":1.0,"k3":1.0,"length":1.0,"neumann":"x == 1","shift":0.0}','{}','{}','{}',8,NULL,4.757325651013290582e-15,NULL,1.9284998415969312191e-06,4.2069999608429498039e-06,6.135499802439881023e-06,8,0.125,15044608,9,0,3.814697265625e-06);
CREATE TABLE experiments (
  experiment TEXT PRIMARY KEY,
  title TEXT NOT NULL, path TEXT NOT NULL, text TEXT NOT NULL, grid_digest TEXT NOT NULL,
  updated_at TEXT NOT NULL
) STRICT;
INSERT INTO experiments VALUES('compatibility-2','The keys that came with format 2','experiment.toml',replace('# Written for format 2, and never edited: every later version must run it.\nid = "compatibility-2"\ntitle = "The keys that came with format 2"\nendings = "converged"\nrepetitions = 2\nstop = { tolerance = "h^6" }\n\n[[problem]]\nname = "poisson"\ndim = 1\ncells = 8\nneumann = "x == 1"\n\n[[method]]\nlabel = "inner CG, omega = {splitting.splitting.omega}"\nsolver = "fgmres"\nsplitting = { name = "inner", solver = "cg", steps = 2, splitting = { name = "ssor", omega = [1, 1.5] } }\n\n[[method]]\nlabel = "combined"\nsolver = "cg"\nsplitting = { name = "combined", mode = "symmetric", first = { name = "sor", omega = { tune = [1, 1.9] } }, second = "jacobi" }\n\n[[method]]\nlabel = "CG"\nsolver = "cg"\nrecord = { spectrum = true }\n\n[[table]]\nrows = "method"\nvalues = ["iterations", "products", "solves"]\n\n[[published]]\nsource = "nobody"\nvalue = "iterations"\nmethods = ["CG"]\nrows = [[4]]\nours = [[8]]\n\n[[published.known]]\nreason = "Nobody knows."\nopen = true\n\n[[claim]]\nstatement = "Inner solves are counted."\nsource = "the manual"\nkind = "control"\nwhere = { splitting = "inner" }\ncondition = "SELECT solves > iterations AS holds FROM current"\n','\n',char(10)),'6afe3dc3e57415b282076bc94229636d','2026-12-23T18:22:14.207438Z');
CREATE TABLE entries (
  experiment TEXT NOT NULL REFERENCES experiments,
  method TEXT NOT NULL,
  case_id TEXT NOT NULL REFERENCES cases,
  problem_label TEXT NOT NULL,
  position INTEGER,
  run_id INTEGER REFERENCES runs,
  PRIMARY KEY (experiment, method, case_id)
) STRICT;
INSERT INTO entries VALUES('compatibility-2','combined','05fd813d97c42b260896448f3a0b5f13','poisson',2,3);
INSERT INTO entries VALUES('compatibility-2','inner CG, omega = 1.5','65bbc36b3625763aecd0371a0c3ee732','poisson',1,2);
INSERT INTO entries VALUES('compatibility-2','CG','be4743ce6cb7071c2ca5b4a78aa389e5','poisson',3,4);
INSERT INTO entries VALUES('compatibility-2','inner CG, omega = 1','c77740fbb86a8be6b59053ca3ab542f0','poisson',0,1);
CREATE TABLE timings (
  run_id INTEGER NOT NULL REFERENCES runs, repetition INTEGER NOT NULL,
  setup_seconds REAL NOT NULL, solve_seconds REAL NOT NULL,
  PRIMARY KEY (run_id, repetition)
) STRICT, WITHOUT ROWID;
INSERT INTO timings VALUES(1,1,6.675999998151382897e-05,4.2933000031553092412e-05);
INSERT INTO timings VALUES(1,2,1.17480001335934503e-05,6.7400001171336043626e-06);
INSERT INTO timings VALUES(2,1,3.1017000083011225797e-05,1.6785000070740352384e-05);
INSERT INTO timings VALUES(2,2,9.4049996732792351394e-06,5.3680000746680889278e-06);
INSERT INTO timings VALUES(3,1,4.8780002543935552239e-06,3.9060000744939316064e-06);
INSERT INTO timings VALUES(3,2,4.1260000216425396502e-06,3.9359999846055870875e-06);
INSERT INTO timings VALUES(4,1,3.0749997677048668265e-06,5.9599999531201319769e-06);
INSERT INTO timings VALUES(4,2,7.8199991548899561166e-07,2.4539999685657676309e-06);
CREATE TABLE history (
  run_id INTEGER NOT NULL REFERENCES runs, measure TEXT NOT NULL, step INTEGER NOT NULL,
  value REAL NOT NULL, bound REAL,
  PRIMARY KEY (run_id, measure, step)
) STRICT, WITHOUT ROWID;
INSERT INTO history VALUES(1,'residual',0,1.0,NULL);
INSERT INTO history VALUES(1,'residual',1,0.83052059921817433796,NULL);
INSERT INTO history VALUES(1,'residual',2,0.051260420763849005865,NULL);
INSERT INTO history VALUES(1,'residual',3,0.0038412741031245522908,NULL);
INSERT INTO history VALUES(1,'residual',4,0.00032893682799041418359,NULL);
INSERT INTO history VALUES(1,'residual',5,2.3577506088950022046e-05,NULL);
INSERT INTO history VALUES(1,'residual',6,5.6725770931459752561e-07,NULL);
INSERT INTO history VALUES(2,'residual',0,1.0,NULL);
INSERT INTO history VALUES(2,'residual',1,0.8527301481887255008,NULL);
INSERT INTO history VALUES(2,'residual',2,0.055168232983639139965,NULL);
INSERT INTO history VALUES(2,'residual',3,0.0014835010226114731576,NULL);
INSERT INTO history VALUES(2,'residual',4,3.856292236506759179e-05,NULL);
INSERT INTO history VALUES(2,'residual',5,4.9048596477414726159e-07,NULL);
INSERT INTO history VALUES(3,'residual',0,1.0,NULL);
INSERT INTO history VALUES(3,'residual',1,2.0432035814372802029,NULL);
INSERT INTO history VALUES(3,'residual',2,1.0147923130828282456,NULL);
INSERT INTO history VALUES(3,'residual',3,0.18762491887939070078,NULL);
INSERT INTO history VALUES(3,'residual',4,0.029792613819006507486,NULL);
INSERT INTO history VALUES(3,'residual',5,0.00083797730490213853411,NULL);
INSERT INTO history VALUES(3,'residual',6,3.2038804768769399964e-05,NULL);
INSERT INTO history VALUES(3,'residual',7,6.8246825044903000655e-07,NULL);
INSERT INTO history VALUES(4,'residual',0,1.0,NULL);
INSERT INTO history VALUES(4,'residual',1,2.4413111231467401474,NULL);
INSERT INTO history VALUES(4,'residual',2,2.1103763024861330599,NULL);
INSERT INTO history VALUES(4,'residual',3,1.7382609037633454107,NULL);
INSERT INTO history VALUES(4,'residual',4,1.8805648943956632113,NULL);
INSERT INTO history VALUES(4,'residual',5,0.86497154590396774231,NULL);
INSERT INTO history VALUES(4,'residual',6,0.52691479860020717929,NULL);
INSERT INTO history VALUES(4,'residual',7,0.12773269867319411718,NULL);
INSERT INTO history VALUES(4,'residual',8,4.757325651013290582e-15,NULL);
CREATE TABLE trials (
  run_id INTEGER NOT NULL REFERENCES runs, trial INTEGER NOT NULL,
  params TEXT NOT NULL, status TEXT NOT NULL, pruned INTEGER NOT NULL,
  iterations INTEGER NOT NULL, seconds REAL NOT NULL, residual REAL,
  PRIMARY KEY (run_id, trial)
) STRICT, WITHOUT ROWID;
INSERT INTO trials VALUES(3,1,'{"splitting.first.omega":1.0}','converged',0,7,3.1547999469694332219e-05,6.8246825044903000655e-07);
INSERT INTO trials VALUES(3,2,'{"splitting.first.omega":1.0375}','converged',0,7,1.0335999832022935152e-05,1.4849237331805346703e-06);
INSERT INTO trials VALUES(3,3,'{"splitting.first.omega":1.075}','converged',0,7,8.2429996837163344025e-06,2.798118980766091932e-06);
INSERT INTO trials VALUES(3,4,'{"splitting.first.omega":1.1125}','max_iterations',1,7,8.2619999375310726463e-06,4.6443372795586817217e-06);
INSERT INTO trials VALUES(3,5,'{"splitting.first.omega":1.15}','max_iterations',1,7,7.8920002124505117535e-06,6.9277331575580554483e-06);
INSERT INTO trials VALUES(3,6,'{"splitting.first.omega":1.1875}','max_iterations',1,7,8.6330001067835837602e-06,9.4285918574572159219e-06);
INSERT INTO trials VALUES(3,7,'{"splitting.first.omega":1.225}','max_iterations',1,7,8.363999540961231105e-06,1.1858250638973064159e-05);
INSERT INTO trials VALUES(3,8,'{"splitting.first.omega":1.2625}','max_iterations',1,7,8.5130002389632863923e-06,1.3787235044683044367e-05);
INSERT INTO trials VALUES(3,9,'{"splitting.first.omega":1.2999999999999998}','max_iterations',1,7,9.0630005615821573883e-06,1.1785179020103047451e-05);
INSERT INTO trials VALUES(3,10,'{"splitting.first.omega":1.3375}','max_iterations',1,7,8.6219999957393156364e-06,1.6571126609828762345e-05);
INSERT INTO trials VALUES(3,11,'{"splitting.first.omega":1.375}','max_iterations',1,7,8.5130000115896109491e-06,2.8865775232334763282e-05);
INSERT INTO trials VALUES(3,12,'{"splitting.first.omega":1.4124999999999999}','max_iterations',1,7,8.9430000116408336907e-06,4.1871492881466339493e-05);
INSERT INTO trials VALUES(3,13,'{"splitting.first.omega":1.45}','max_iterations',1,7,8.1109999428008450195e-06,6.7926415943437529567e-05);
INSERT INTO trials VALUES(3,14,'{"splitting.first.omega":1.4874999999999998}','max_iterations',1,7,7.8630005191371310502e-06,0.00012223670987150290177);
INSERT INTO trials VALUES(3,15,'{"splitting.first.omega":1.525}','max_iterations',1,7,8.1220002812187885865e-06,0.00023378799072422978984);
INSERT INTO trials VALUES(3,16,'{"splitting.first.omega":1.5625}','max_iterations',1,7,8.0619995515007758513e-06,0.00045538593094826356443);
INSERT INTO trials VALUES(3,17,'{"splitting.first.omega":1.5999999999999999}','max_iterations',1,7,8.4730004346056375652e-06,0.00087441642526269694902);
INSERT INTO trials VALUES(3,18,'{"splitting.first.omega":1.6375}','max_iterations',1,7,7.8820003182045184075e-06,0.0016091531566754463736);
INSERT INTO trials VALUES(3,19,'{"splitting.first.omega":1.6749999999999998}','max_iterations',1,7,9.2939999376540072262e-06,0.0027446827025184991274);
INSERT INTO trials VALUES(3,20,'{"splitting.first.omega":1.7125}','max_iterations',1,7,8.0630002230464015156e-06,0.0041595211323024669503);
INSERT INTO trials VALUES(3,21,'{"splitting.first.omega":1.75}','max_iterations',1,7,7.8309994933078996837e-06,0.0053999150126738818325);
INSERT INTO trials VALUES(3,22,'{"splitting.first.omega":1.7874999999999999}','max_iterations',1,7,7.6909998369956156238e-06,0.0057730463313672483044);
INSERT INTO trials VALUES(3,23,'{"splitting.first.omega":1.8249999999999997}','max_iterations',1,7,7.9520002600474981591e-06,0.0031442535489214439546);
INSERT INTO trials VALUES(3,24,'{"splitting.first.omega":1.8624999999999998}','max_iterations',1,7,8.6029997419245773926e-06,0.010140768614397058927);
INSERT INTO trials VALUES(3,25,'{"splitting.first.omega":1.9}','max_iterations',1,7,9.2330001280060969293e-06,0.046822052525459803562);
INSERT INTO trials VALUES(3,26,'{"splitting.first.omega":1.009375}','converged',0,7,8.5129997842159355059e-06,8.4068902780919202511e-07);
INSERT INTO trials VALUES(3,27,'{"splitting.first.omega":1.01875}','converged',0,7,7.8030000167927937582e-06,1.0257165323277524327e-06);
INSERT INTO trials VALUES(3,28,'{"splitting.first.omega":1.028125}','converged',0,7,7.8820000908308429643e-06,1.2398227215218685571e-06);
INSERT INTO trials VALUES(3,29,'{"splitting.first.omega":1.0046875}','converged',0,7,8.0730001172923948615e-06,7.5838103309959448514e-07);
INSERT INTO trials VALUES(3,30,'{"splitting.first.omega":1.00234375}','converged',0,7,7.9700000696902861818e-06,7.1964516120884125184e-07);
INSERT INTO trials VALUES(3,31,'{"splitting.first.omega":1.001171875}','converged',0,7,8.1919999956880928948e-06,7.0086436965683239731e-07);
INSERT INTO trials VALUES(3,32,'{"splitting.first.omega":1.0005859375}','converged',0,7,8.0920001437334576621e-06,6.9161854031711938756e-07);
CREATE TABLE metrics (
  run_id INTEGER NOT NULL REFERENCES runs, name TEXT NOT NULL, value REAL NOT NULL,
  PRIMARY KEY (run_id, name)
) STRICT, WITHOUT ROWID;
INSERT INTO metrics VALUES(1,'inner_iterations',12.0);
INSERT INTO metrics VALUES(2,'inner_iterations',10.0);
CREATE TABLE spectrum (
  run_id INTEGER NOT NULL REFERENCES runs, position INTEGER NOT NULL, re REAL NOT NULL, im REAL NOT NULL,
  PRIMARY KEY (run_id, position)
) STRICT, WITHOUT ROWID;
INSERT INTO spectrum VALUES(4,1,247.35644536375772871,0.0);
INSERT INTO spectrum VALUES(4,2,222.5931414042446761,0.0);
INSERT INTO spectrum VALUES(4,3,185.05450953939714509,0.0);
INSERT INTO spectrum VALUES(4,4,139.81035001130280193,0.0);
INSERT INTO spectrum VALUES(4,5,92.971137270773340334,0.0);
INSERT INTO spectrum VALUES(4,6,50.862766543455158797,0.0);
INSERT INTO spectrum VALUES(4,7,2.1794432404605665887,0.0);
INSERT INTO spectrum VALUES(4,8,19.172206626609387569,0.0);
CREATE TABLE fields (
  run_id INTEGER NOT NULL REFERENCES runs, name TEXT NOT NULL, y REAL NOT NULL, x REAL NOT NULL,
  value REAL NOT NULL,
  PRIMARY KEY (run_id, name, y, x)
) STRICT, WITHOUT ROWID;
CREATE INDEX runs_by_case ON runs (case_id, fingerprint);
CREATE INDEX entries_in_order ON entries (experiment, position, run_id);
CREATE VIEW results AS
SELECT e.experiment, e.method, e.case_id, r.fingerprint,
       c.problem, r.problem_params, c.splitting, r.splitting_params,
       c.strategy, r.strategy_params, c.solver, r.solver_params,
       r.status, r.message, r.iterations, r.cycles, r.residual, r.error,
       r.setup_seconds, r.solve_seconds, r.seconds, r.unknowns, c.threads, r.peak_memory_bytes,
       r.h, c.measure, coalesce(r.tolerance, c.tolerance) AS tolerance,
       e.problem_label, e.position, r.run_id, r.provenance_id, r.products, r.solves
FROM entries e JOIN runs r USING (run_id) JOIN cases c ON c.case_id = e.case_id;
COMMIT;
PRAGMA application_id = 1397771330;
PRAGMA user_version = 2;
