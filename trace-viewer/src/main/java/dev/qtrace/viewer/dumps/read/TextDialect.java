package dev.qtrace.viewer.dumps.read;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One way to write threads as text: a heading for each, with its frames and locks below. Any line may have a log's prefix, so
 * nothing is expected at a line's start.
 */
abstract class TextDialect {
    /** Matches from the quotation mark that ends a thread's name. */
    final Pattern heading;

    TextDialect(String heading) {
        this.heading = Pattern.compile(heading);
    }

    /** Reads the rest of the heading, which has just matched in {@code line}. */
    abstract void readHeading(Matcher heading, String line, ThreadDraft thread, DumpDraft dump);

    /** Reads a line below the heading. Returns false if it is none of this dialect's. */
    boolean readDetail(String line, ThreadDraft thread, DumpDraft dump) {
        return StackLines.readFrame(line, "at", thread, dump) || StackLines.readLocks(line, thread, dump);
    }
}
