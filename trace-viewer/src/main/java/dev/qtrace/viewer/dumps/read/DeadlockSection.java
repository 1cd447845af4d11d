package dev.qtrace.viewer.dumps.read;

import dev.qtrace.viewer.dumps.DumpedLock;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What HotSpot adds to a dump when it has found a deadlock. Without {@code -l} only this names the owner of a lock of {@code
 * java.util.concurrent}. People also bring it alone, so its stacks count for threads that the dump has not listed.
 */
final class DeadlockSection extends TextDialect {
    private static final Pattern AWAITED = Pattern.compile("ownable synchronizer 0x0*(\\p{XDigit}++), \\(a ([^)]++)");
    private static final String HELD_BY = "which is held by \"";

    private @Nullable DumpedLock awaited;

    DeadlockSection() {
        super("\":\\s*+$");
    }

    @Override
    void readHeading(Matcher heading, String line, ThreadDraft thread, DumpDraft dump) {
        awaited = null;
    }

    @Override
    boolean readDetail(String line, ThreadDraft thread, DumpDraft dump) {
        Matcher lock = AWAITED.matcher(line);
        int owner = line.indexOf(HELD_BY) + HELD_BY.length();
        if (lock.find()) {
            awaited = new DumpedLock(lock.group(2), lock.group(1));
        } else if (awaited != null && line.contains(HELD_BY)) {
            dump.owners.put(awaited, line.substring(owner, Math.max(owner, line.lastIndexOf('"'))));
        } else if (line.contains("- waiting to ")) {
            thread.state = Thread.State.BLOCKED;
        }
        return super.readDetail(line, thread, dump);
    }
}
