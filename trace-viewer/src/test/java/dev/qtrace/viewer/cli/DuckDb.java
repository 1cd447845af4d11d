package dev.qtrace.viewer.cli;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** A database in memory, as an independent reader of traces and exports. It downloads nothing. */
final class DuckDb {
    private DuckDb() {}

    /** Runs the statements as if in {@code folder}, and returns the last one's rows with {@code |} between cells. */
    static List<String> query(Path folder, String statements) throws SQLException {
        try (Connection connection = DriverManager.getConnection("jdbc:duckdb:");
                Statement statement = connection.createStatement()) {
            statement.execute("SET autoinstall_known_extensions = false");
            statement.execute("SET file_search_path = '" + folder.toString().replace("'", "''") + "'");
            try (ResultSet result = statement.executeQuery(statements)) {
                List<String> rows = new ArrayList<>();
                while (result.next()) {
                    StringJoiner row = new StringJoiner("|");
                    for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
                        row.add(result.getString(column));
                    }
                    rows.add(row.toString());
                }
                return rows;
            }
        }
    }
}
