package dev.qtrace.viewer.dumps.read;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code jcmd Thread.dump_to_file} as text. Java 21 gives only the frames, and Java 25 also states and locks. */
final class DumpToFileText extends TextDialect {
    private static final Pattern ID = Pattern.compile("#\\d++ ");

    /** Whether the line has an id before the name, as only this dialect does. */
    static boolean hasId(String line) {
        int quote = line.indexOf('"');
        int hash = line.lastIndexOf('#', quote);
        return hash >= 0 && ID.matcher(line).region(hash, quote).matches();
    }

    DumpToFileText() {
        super("\"( virtual)?( [A-Z_]++ \\d{4}-\\S++)?\\s*+$");
    }

    @Override
    void readHeading(Matcher heading, String line, ThreadDraft thread, DumpDraft dump) {
        int quote = line.indexOf('"');
        thread.id = line.substring(line.lastIndexOf('#', quote) + 1, quote - 1);
        thread.virtual = heading.group(1) != null;
        thread.stateIn(heading.group());
        dump.listsVirtualThreads = true;
    }

    @Override
    boolean readDetail(String line, ThreadDraft thread, DumpDraft dump) {
        return StackLines.readFrame(line, "", thread, dump) || StackLines.readLocks(line, thread, dump);
    }
}
