package org.feedpilot.agent.journal;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.engine.document.InputException;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteJDBCLoader;

/** One connection to the journal's file, for one thread. It holds all the JDBC code. */
final class Database implements AutoCloseable {
  static final String FILE = "journal.db";
  static final String CURE =
      "Nothing has been removed. Move journal.db and its -wal and -shm files to another folder,"
          + " then restore it from a backup or start without it.";
  private static final int SCHEMA = 2;
  private static final int BUSY_MILLIS = 2000;

  /** The write-ahead log grows while a long reader is at work, and is cut back to this size. */
  private static final int LOG_BYTES = 32 << 20;

  /** A commit that leaves so many pages in that log runs a checkpoint itself. It is about 24 MB. */
  private static final int LOG_PAGES = 6000;

  // AUTOINCREMENT makes SQLite remember the last seq, which shows rows cut from the end.
  private static final String TABLES =
      """
      BEGIN;
      CREATE TABLE entry (
        seq INTEGER PRIMARY KEY AUTOINCREMENT, time TEXT NOT NULL, reactor TEXT NOT NULL,
        batch TEXT NOT NULL, kind TEXT NOT NULL, body TEXT NOT NULL, hash TEXT NOT NULL);
      CREATE INDEX entry_by_reactor ON entry (reactor, kind);
      PRAGMA user_version = 1;
      COMMIT;
      """;

  // From schema 1 to 2. It neither reads nor rewrites the entries, however many there are.
  private static final String UPGRADE =
      """
      BEGIN IMMEDIATE;
      ALTER TABLE entry ADD COLUMN link TEXT;
      CREATE TABLE upgrade (seq INTEGER NOT NULL, bytes INTEGER NOT NULL);
      INSERT INTO upgrade VALUES (%s, %s);
      PRAGMA user_version = 2;
      COMMIT;
      """;

  // Only the journal of a fleet's member has it.
  private static final String POSITIONS =
      "CREATE TABLE IF NOT EXISTS position (name TEXT PRIMARY KEY, body TEXT NOT NULL, seq INTEGER NOT NULL)";

  /** A function that may fail as SQL does. */
  interface SqlFunction<S, T> {
    T apply(S source) throws SQLException;
  }

  private final Connection connection;
  private String columns = "seq, time, reactor, batch, kind, body, hash, link";

  private Database(Connection connection) {
    this.connection = connection;
  }

  /** Opens or creates the journal. A commit returns only once it would survive a power cut. */
  static Database forWriting(Path store) throws SQLException {
    var config = new SQLiteConfig();
    config.setJournalMode(SQLiteConfig.JournalMode.WAL);
    config.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
    config.setGetGeneratedKeys(false);
    config.setJournalSizeLimit(LOG_BYTES);
    return open(store.resolve(FILE), config, true);
  }

  static Database forReading(Path store) throws SQLException {
    if (!Files.isRegularFile(store.resolve(FILE))) {
      throw new InputException(store + ": there is no journal here. Name the agent's store.");
    }
    // SQLite would delete the -wal file beside an empty one.
    if (store.resolve(FILE).toFile().length() == 0) {
      throw empty(store.resolve(FILE));
    }
    var config = new SQLiteConfig();
    config.setReadOnly(true);
    return open(store.resolve(FILE), config, false);
  }

  private static Database open(Path file, SQLiteConfig config, boolean create) throws SQLException {
    loadDriver();
    config.setBusyTimeout(BUSY_MILLIS);
    var database = new Database(config.createConnection("jdbc:sqlite:" + file.toUri()));
    try {
      long schema = database.number("PRAGMA user_version");
      if (schema == 0 && database.number("SELECT count(*) FROM sqlite_schema") == 0) {
        if (!create) {
          throw empty(file);
        }
        database.execute(TABLES);
        schema = 1;
      } else if (schema > SCHEMA) {
        throw new InputException(file + ": a newer Feedpilot wrote this journal. Upgrade.");
      } else if (schema < 1) {
        throw new InputException(file + ": this is not a Feedpilot journal. Use another store.");
      }
      var unused = database.number("PRAGMA wal_autocheckpoint = " + LOG_PAGES);
      if (schema == 1 && create) {
        database.execute(UPGRADE.formatted(database.highestSeq(), database.usedBytes()));
      } else if (schema == 1) {
        database.columns = database.columns.replace("link", "NULL");
      }
      return database;
    } catch (SQLException | InputException e) {
      database.close();
      throw e;
    }
  }

  /** The driver unpacks a native library into a temporary folder, and runs it from there. */
  private static void loadDriver() {
    try {
      SQLiteJDBCLoader.initialize();
    } catch (Exception e) {
      throw new IllegalStateException(
          System.getProperty("org.sqlite.tmpdir", System.getProperty("java.io.tmpdir"))
              + ": SQLite's library cannot be loaded from this temporary folder. It must be"
              + " writable, have space, and not be mounted noexec. Name another with"
              + " JAVA_OPTS=-Dorg.sqlite.tmpdir=FOLDER.",
          e);
    }
  }

  private static InputException empty(Path file) {
    return new InputException(file + ": the journal is empty. " + CURE);
  }

  /** Whether a failure means that the file is damaged, and not that it is busy or the disk full. */
  static boolean isDamage(SQLException failure) {
    int code = failure.getErrorCode() & 0xFF;
    return code == SQLiteErrorCode.SQLITE_CORRUPT.code
        || code == SQLiteErrorCode.SQLITE_NOTADB.code;
  }

  /**
   * Adds all or none. The positions in a fleet's topic are those reached with the entry {@code
   * seq}.
   */
  void insert(List<ChainedEntry> rows, Map<String, String> positions, long seq)
      throws SQLException {
    execute("BEGIN IMMEDIATE");
    try (PreparedStatement insert =
        connection.prepareStatement("INSERT INTO entry VALUES (?, ?, ?, ?, ?, ?, ?, ?)")) {
      for (ChainedEntry row : rows) {
        Entry e = row.entry();
        bind(insert, row.seq(), row.time(), e.reactor(), e.batch(), e.kind(), e.body(), row.hash());
        insert.setString(8, row.link());
        insert.executeUpdate();
      }
    }
    if (!positions.isEmpty()) {
      execute(POSITIONS);
    }
    for (Map.Entry<String, String> position : positions.entrySet()) {
      update("REPLACE INTO position VALUES (?, ?, ?)", position.getKey(), position.getValue(), seq);
    }
    execute("COMMIT");
  }

  /** Copies the write-ahead log into the file, as far as it can without making anyone wait. */
  int checkpoint() throws SQLException {
    return (int) number("PRAGMA wal_checkpoint(PASSIVE)");
  }

  /** The highest seq ever written, even if that row has been removed. */
  long highestSeq() throws SQLException {
    return Math.max(
        number("SELECT seq FROM sqlite_sequence WHERE name = 'entry'"),
        number("SELECT coalesce(max(seq), 0) FROM entry"));
  }

  /** The file's size, less the free pages that new entries fill first. */
  long usedBytes() throws SQLException {
    return (number("PRAGMA page_count") - number("PRAGMA freelist_count"))
        * number("PRAGMA page_size");
  }

  Optional<ChainedEntry> first(String where, Object... values) throws SQLException {
    return rows(where + " LIMIT 1", values).stream().findFirst();
  }

  List<ChainedEntry> rows(String where, Object... values) throws SQLException {
    List<ChainedEntry> rows = new ArrayList<>();
    scan(rows::add, where, values);
    return rows;
  }

  /** Visits the rows that a condition picks, without holding them all. */
  void scan(Consumer<ChainedEntry> visitor, String where, Object... values) throws SQLException {
    String sql = "SELECT " + columns + " FROM entry WHERE " + where;
    try (PreparedStatement query = connection.prepareStatement(sql);
        ResultSet r = bind(query, values).executeQuery()) {
      while (r.next()) {
        var entry = new Entry(r.getString(3), r.getString(4), r.getString(5), r.getString(6));
        visitor.accept(
            new ChainedEntry(r.getLong(1), r.getString(2), entry, r.getString(7), r.getString(8)));
      }
    }
  }

  /** The first column of a query. */
  List<String> texts(String sql, Object... values) throws SQLException {
    List<String> texts = new ArrayList<>();
    try (PreparedStatement query = connection.prepareStatement(sql);
        ResultSet result = bind(query, values).executeQuery()) {
      while (result.next()) {
        texts.add(result.getString(1));
      }
    }
    return texts;
  }

  long number(String sql, Object... values) throws SQLException {
    return texts(sql, values).stream().mapToLong(Long::parseLong).findFirst().orElse(0);
  }

  /** Runs one statement, and returns how many rows it changed. */
  int update(String sql, Object... values) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      return bind(statement, values).executeUpdate();
    }
  }

  void execute(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.executeUpdate(sql);
    }
  }

  private static PreparedStatement bind(PreparedStatement statement, Object... values)
      throws SQLException {
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
    return statement;
  }

  /** Closes the connection, which rolls back whatever was not committed. */
  @Override
  public void close() throws SQLException {
    connection.close();
  }
}
