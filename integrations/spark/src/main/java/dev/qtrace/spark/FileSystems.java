package dev.qtrace.spark;

import dev.qtrace.viewer.trace.InputException;
import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.apache.hadoop.util.VersionInfo;

/** Finds Hadoop's file system for a path. */
final class FileSystems {
    private FileSystems() {}

    /** Throws an {@link InputException} if Spark lacks the classes for its scheme. */
    static FileSystem of(Path path, Configuration configuration) throws IOException {
        try {
            return path.getFileSystem(configuration);
        } catch (UnsupportedFileSystemException | NoClassDefFoundError e) {
            throw missing(path, e);
        } catch (RuntimeException e) {
            throw e.getCause() instanceof ClassNotFoundException ? missing(path, e) : e;
        }
    }

    private static InputException missing(Path path, Throwable cause) {
        String scheme = path.toUri().getScheme();
        String remedy = "s3a".equals(scheme)
                ? "--packages org.apache.hadoop:hadoop-aws:" + VersionInfo.getVersion()
                : "its connector";
        return new InputException("Spark has no file system for " + scheme + "://; give spark-submit " + remedy, cause);
    }
}
