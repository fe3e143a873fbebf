-- A dump of a ledger in format version 1, which every later camform must open. Never change it.
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE camform_format (format_version BIGINT NOT NULL);
INSERT INTO "camform_format" VALUES(1);
CREATE TABLE camform_journal (
	id      INTEGER PRIMARY KEY,
	run     BIGINT NOT NULL REFERENCES camform_runs (id),
	entries TEXT NOT NULL
);
INSERT INTO "camform_journal" VALUES(1,2,'[{"zone":"dsp","bank":"3","values":[29,3,128,150]},{"zone":"dsp","values":[29,0,0,65535]},{"zone":"dsp","bank":"3","values":[29,2,1,2]}]');
CREATE TABLE camform_runs (
	id          INTEGER PRIMARY KEY,
	command     TEXT NOT NULL,
	camera      TEXT NOT NULL,
	model       TEXT NOT NULL,
	unit        TEXT NOT NULL,
	port        TEXT NOT NULL,
	station     TEXT NOT NULL,
	operator    TEXT NOT NULL,
	started_us  BIGINT NOT NULL,
	finished_us BIGINT,
	outcome     TEXT NOT NULL,
	reason      TEXT NOT NULL,
	version     TEXT NOT NULL,
	config_hash TEXT NOT NULL,
	git_commit  TEXT NOT NULL,
	fingerprint TEXT NOT NULL,
	changed     BOOLEAN NOT NULL,
	connection  TEXT NOT NULL,
	changes     TEXT NOT NULL
);
INSERT INTO "camform_runs" VALUES(1,'apply','','','','','','',1771848000123456,NULL,'unfinished','','','','','',0,'','[]');
INSERT INTO "camform_runs" VALUES(2,'apply','left','m','007','COM1','bench','shift A',1772452800123456,1772452801123456,'fail','no answer','1.0.0','c0ffee','abc123','f00d',1,'{"baud":9600}','[{"setting":"image.contrast","target":"stored","bank":"3","from":128,"to":150,"outcome":"applied","before":[128]},{"setting":"title.text","target":"live","from":null,"to":"A","outcome":"unknown"}]');
CREATE TABLE camform_units (
	serial    TEXT NOT NULL,
	model     TEXT NOT NULL,
	port      TEXT NOT NULL,
	last_port TEXT NOT NULL,
	endurance BIGINT NOT NULL DEFAULT 0,
	most      BIGINT NOT NULL DEFAULT 0,
	total     BIGINT NOT NULL DEFAULT 0,
	memos     TEXT NOT NULL DEFAULT '[]',
	wear      TEXT NOT NULL DEFAULT '{}',
	PRIMARY KEY (serial, model, port)
);
INSERT INTO "camform_units" VALUES('007','m','','COM1',1000,2,3,'[{"zone":"dsp","values":[29,1,2,3]}]','{"older":[{"zone":"dsp","values":[29,1,1771848000]},{"zone":"dsp","bank":"3","values":[29,1,1771848000]}],"recent":[{"run":2,"at":1772452800,"cells":[{"zone":"dsp","bank":"3","values":[29]}]}]}');
CREATE INDEX camform_runs_by_unit ON camform_runs (unit, id);
CREATE INDEX camform_journal_by_run ON camform_journal (run, id);
COMMIT;
