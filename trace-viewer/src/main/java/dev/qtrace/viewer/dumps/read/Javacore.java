package dev.qtrace.viewer.dumps.read;

import dev.qtrace.viewer.values.Span;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The javacore of IBM's JVM and OpenJ9, in which each line has a tag. */
final class Javacore extends TextDialect {
    static final String END = "- END OF DUMP";

    private static final Pattern CPU = Pattern.compile("3XMCPUTIME +CPU usage total: (\\d+[.,]\\d+) secs");
    private static final Pattern TAG = Pattern.compile("\\b(\\dX[ME][A-Z]+\\d?|NULL)\\b");

    Javacore() {
        super("\" \\(?(?:J9VMThread|TID):(\\w++),.{0,200}? state:(\\w++)");
    }

    @Override
    void readHeading(Matcher heading, String line, ThreadDraft thread, DumpDraft dump) {
        thread.id = heading.group(1);
        // CW, a wait on a condition, is also the state of a thread in native code. The frames tell them apart.
        thread.state = heading.group(2).equals("B") ? Thread.State.BLOCKED : Thread.State.RUNNABLE;
    }

    @Override
    boolean readDetail(String line, ThreadDraft thread, DumpDraft dump) {
        if (line.contains("4XESTACKTRACE")) {
            StackLines.readFrame(line.replace("(Compiled Code))", ")").replace('/', '.'), "at", thread, dump);
        } else if (line.contains("5XESTACKTRACE") || line.contains("3XMTHREADBLOCK")) {
            StackLines.readLocks(line, thread, dump);
        }
        thread.daemon |= line.contains("isDaemon:true");
        thread.cpuNanos = Math.max(thread.cpuNanos, StackLines.nanos(CPU, line, Span.SECOND));
        return TAG.matcher(line).find() && !line.contains(END);
    }
}
