package dev.qtrace.spark;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.qtrace.viewer.trace.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TablesTest {
    @TempDir
    Path folder;

    @Test
    void aTableWithoutASuccessMarkerCanBeOverwrittenButOtherFilesCannot() throws IOException {
        Path table = Files.createDirectory(folder.resolve("queues"));
        Files.createFile(table.resolve("part-00000-1f-c000.snappy.parquet"));

        assertThatCode(() -> open(folder.toString(), true)).doesNotThrowAnyException();
        assertThatThrownBy(() -> open(folder.toString(), false)).hasMessageContaining("give --overwrite");

        Files.createFile(table.resolve("notes.txt"));
        assertThatThrownBy(() -> open(folder.toString(), true)).hasMessageContaining("holds more than a table");
    }

    /** Neither connector is on the class path, so nothing is contacted. */
    @Test
    void aMissingFileSystemGetsOneLine() {
        assertThatThrownBy(() -> open("s3a://bucket.invalid/out", false))
                .isInstanceOf(InputException.class)
                .hasMessageStartingWith(
                        "Spark has no file system for s3a://; give spark-submit --packages org.apache.hadoop:hadoop-aws:3.");
        assertThatThrownBy(() -> open("none://bucket.invalid/out", false))
                .isInstanceOf(InputException.class)
                .hasMessage("Spark has no file system for none://; give spark-submit its connector");
    }

    private static Tables open(String location, boolean overwrite) throws IOException {
        return new Tables(location, overwrite, new Configuration());
    }
}
