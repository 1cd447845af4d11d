package dev.qtrace.viewer.dumps.read;

import dev.qtrace.viewer.trace.InputException;
import java.nio.file.Path;

/** How much is read. Each limit is far above what a JVM writes, and input past one is refused. */
enum Limit {
    TEXT(4L << 30, "more than 4 GB of text"),
    /** The one line of a dump in JSON may be longer. */
    LINE(16 << 20, "a line of more than 16 MB"),
    NESTING(100, "JSON that is nested more than 100 deep, or holds a value of more than 16 MB"),
    FRAMES(100_000, "a stack of more than 100,000 frames"),
    THREADS(2_000_000, "more than 2,000,000 threads in its dumps"),
    DUMPS(2_000, "more than 2,000 dumps");

    final long most;
    private final String words;

    Limit(long most, String words) {
        this.most = most;
        this.words = words;
    }

    void check(long amount, Path file) {
        if (amount > most) {
            throw refusal(file);
        }
    }

    InputException refusal(Path file) {
        return new InputException(file + " is too much to read as thread dumps: it has " + words);
    }
}
