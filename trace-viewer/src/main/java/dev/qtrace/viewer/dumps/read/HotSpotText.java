package dev.qtrace.viewer.dumps.read;

import dev.qtrace.viewer.dumps.Dump;
import dev.qtrace.viewer.values.Span;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code jstack}, {@code jcmd Thread.print} and {@code kill -3}. IntelliJ's exports imitate it, with no true {@code nid}. */
final class HotSpotText extends TextDialect {
    private static final Pattern IDS = Pattern.compile("tid=(\\w+) nid=(\\w+)");
    private static final Pattern CPU = Pattern.compile("cpu=(\\d+[.,]\\d+)ms");
    private static final Pattern AGE = Pattern.compile("elapsed=(\\d+[.,]\\d+)s");

    HotSpotText() {
        super("\" (?:#(\\d++) )?(?:\\[\\d++] )?(virtual )?(daemon )?(?=(?:os_)?prio=|tid=|cpu=)");
    }

    @Override
    void readHeading(Matcher heading, String line, ThreadDraft thread, DumpDraft dump) {
        String rest = line.substring(heading.end());
        Matcher ids = IDS.matcher(rest);
        String address = ids.find() && !ids.group(1).equals("0x0") ? ids.group() : "";
        thread.id = Objects.toString(heading.group(1), address);
        thread.virtual = heading.group(2) != null;
        thread.daemon = heading.group(3) != null;
        thread.cpuNanos = StackLines.nanos(CPU, rest, Span.MILLISECOND);
        thread.ageNanos = StackLines.nanos(AGE, rest, Span.SECOND);
        // Java 5 has no line for the state.
        thread.state = rest.contains("waiting for monitor entry") ? Thread.State.BLOCKED : thread.state;
        thread.inObjectWait = rest.contains("in Object.wait()");
        if (address.isEmpty() || address.endsWith("NA")) {
            return;
        }
        if (thread.name.equals("Reference Handler") || thread.name.equals("VM Thread")) {
            dump.marks.put(thread.name, address);
        }
        // The JVM's own threads follow all that have a stack.
        if (dump.marks.containsKey("VM Thread")) {
            dump.gaps.remove(Dump.Gap.CUT_OFF);
        } else if (dump.announced) {
            dump.gaps.add(Dump.Gap.CUT_OFF);
        }
    }

    @Override
    boolean readDetail(String line, ThreadDraft thread, DumpDraft dump) {
        if (super.readDetail(line, thread, dump)) {
            return true;
        }
        if (line.contains("Mounted virtual thread")) {
            // The frames that follow are the ones that run.
            thread.frames.clear();
        }
        return line.contains(" virtual thread #");
    }
}
