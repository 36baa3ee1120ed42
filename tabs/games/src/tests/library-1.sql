-- A library as Tabshell 0.1.0 (4341395) stored it, dumped by sqlite3. /HOME stands for the home folder.
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE games (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        added INTEGER NOT NULL,
        title TEXT,
        cover TEXT,
        favourite INTEGER NOT NULL DEFAULT 0,
        hidden INTEGER,
        tags TEXT NOT NULL DEFAULT '[]',
        notes TEXT NOT NULL DEFAULT '',
        preferred_record INTEGER
    );
INSERT INTO games VALUES(1,1797711204,'Kite Deluxe',NULL,1,NULL,'["calm","co-op"]','Save before the storm.',NULL);
INSERT INTO games VALUES(2,1797711204,NULL,NULL,0,1,'[]','',NULL);
INSERT INTO games VALUES(3,1797711204,NULL,NULL,0,NULL,'[]','',6);
INSERT INTO games VALUES(4,1797711204,NULL,NULL,0,NULL,'[]','',NULL);
INSERT INTO games VALUES(6,1797711204,NULL,'/HOME/games/cover.png',0,NULL,'["shelf","co-op"]','',NULL);
INSERT INTO games VALUES(7,1797711204,NULL,NULL,0,NULL,'[]','',NULL);
CREATE TABLE records (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        game INTEGER NOT NULL REFERENCES games (id),
        source TEXT NOT NULL,
        key TEXT NOT NULL,
        presence TEXT NOT NULL,
        folder_seen INTEGER NOT NULL,
        data TEXT NOT NULL,
        timed_seconds INTEGER NOT NULL DEFAULT 0,
        last_started INTEGER,
        UNIQUE (source, key)
    );
INSERT INTO records VALUES(1,1,'games/Steam','10','listed',1,'{"id":"10","title":"Kite","label":"Steam","identity":"steam:10","copy_of":null,"installed":true,"hidden":false,"playtime_minutes":null,"last_played":null,"cover":null,"folder":"/HOME/.local/share/Steam/steamapps/common/10","launch":{"kind":"url","url":"steam://rungameid/10"},"install":{"kind":"url","url":"steam://install/10"},"origin":"/HOME/.local/share/Steam/steamapps/appmanifest_10.acf"}',0,NULL);
INSERT INTO records VALUES(2,2,'games/Steam','20','listed',1,'{"id":"20","title":"Moth","label":"Steam","identity":"steam:20","copy_of":null,"installed":true,"hidden":false,"playtime_minutes":null,"last_played":null,"cover":null,"folder":"/HOME/.local/share/Steam/steamapps/common/20","launch":{"kind":"url","url":"steam://rungameid/20"},"install":{"kind":"url","url":"steam://install/20"},"origin":"/HOME/.local/share/Steam/steamapps/appmanifest_20.acf"}',0,NULL);
INSERT INTO records VALUES(3,3,'games/Steam','30','listed',1,'{"id":"30","title":"Wasp","label":"Steam","identity":"steam:30","copy_of":null,"installed":true,"hidden":false,"playtime_minutes":null,"last_played":null,"cover":null,"folder":"/HOME/.local/share/Steam/steamapps/common/30","launch":{"kind":"url","url":"steam://rungameid/30"},"install":{"kind":"url","url":"steam://install/30"},"origin":"/HOME/.local/share/Steam/steamapps/appmanifest_30.acf"}',0,NULL);
INSERT INTO records VALUES(4,4,'games/Steam','40','listed',1,'{"id":"40","title":"Wren","label":"Steam","identity":"steam:40","copy_of":null,"installed":true,"hidden":false,"playtime_minutes":null,"last_played":null,"cover":null,"folder":"/HOME/.local/share/Steam/steamapps/common/40","launch":{"kind":"url","url":"steam://rungameid/40"},"install":{"kind":"url","url":"steam://install/40"},"origin":"/HOME/.local/share/Steam/steamapps/appmanifest_40.acf"}',0,NULL);
INSERT INTO records VALUES(5,7,'games/Heroic','gog:77','listed',0,'{"id":"gog:77","title":"Wren","label":"GOG (Heroic)","identity":"gog:77","copy_of":null,"installed":false,"hidden":false,"playtime_minutes":null,"last_played":null,"cover":null,"folder":null,"launch":{"kind":"url","url":"heroic://launch?appName=77&runner=gog"},"install":null,"origin":"/HOME/.config/heroic/store_cache/gog_library.json"}',0,NULL);
INSERT INTO records VALUES(6,3,'games/Heroic','gog:78','listed',0,'{"id":"gog:78","title":"Wasp GOTY","label":"GOG (Heroic)","identity":"gog:78","copy_of":null,"installed":false,"hidden":false,"playtime_minutes":null,"last_played":null,"cover":null,"folder":null,"launch":{"kind":"url","url":"heroic://launch?appName=78&runner=gog"},"install":null,"origin":"/HOME/.config/heroic/store_cache/gog_library.json"}',0,NULL);
INSERT INTO records VALUES(7,6,':manual','b75307275bb6a08ea4d0c9f23c52a4be','listed',1,'{"id":"b75307275bb6a08ea4d0c9f23c52a4be","title":"Boxed","label":"Added by hand","identity":null,"copy_of":null,"installed":true,"hidden":false,"playtime_minutes":null,"last_played":null,"cover":null,"folder":"/HOME/games","launch":{"kind":"program","command":["/HOME/games/boxed","two words"],"folder":null},"install":null,"origin":null}',2,1797711206);
CREATE TABLE folders (path TEXT PRIMARY KEY);
INSERT INTO folders VALUES('/HOME/extra');
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('games',7);
INSERT INTO sqlite_sequence VALUES('records',7);
CREATE INDEX records_by_game ON records (game);
COMMIT;
PRAGMA user_version = 1;
