package dev.qtrace.viewer.cli.dumps;

import dev.qtrace.viewer.values.Frame;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * One thread in one of HotSpot's thread dumps.
 *
 * @param id the same in every dump
 * @param cpuMillis 0 on Java 8, which does not tell
 * @param awaited the locks that it waits for, of which there is at most one, such as {@code Object 0xf82f08f8}
 * @param held the monitors that it holds
 */
record DumpedThread(
        String id,
        String name,
        String state,
        double cpuMillis,
        List<Frame> frames,
        List<String> awaited,
        List<String> held) {
    /** A name can hold quotes and line breaks. The deadlocks at a dump's end have no {@code tid}, and do not match. */
    private static final Pattern THREAD =
            Pattern.compile("(?md)^\"((?s:.{0,1000}?))\" ([^\"\n]*\\btid=[^\"\n]*)\n((?:[ \t].*\n)*+)");

    private static final Pattern ID = Pattern.compile("^(#\\d+)");
    private static final Pattern CPU = Pattern.compile("cpu=(\\d+[.,]\\d+)ms");
    private static final Pattern STATE = Pattern.compile("Thread\\.State: (\\w+)");
    /** A lambda's generated class says nothing, and would keep equal stacks apart. */
    private static final Pattern FRAME = Pattern.compile("(?m)^\tat (?!.*\\$\\$Lambda)(.*)");

    private static final Pattern MODULE = Pattern.compile("(?<=\\()[^(]*/");
    private static final String LOCK = " +<0x0*(\\p{XDigit}+)> \\(a (java\\.lang\\.Class for )?(.*)\\)";
    private static final Pattern AWAITED = Pattern.compile("\t- (?:waiting|parking) [-a-z ()]+?" + LOCK);
    private static final Pattern HELD = Pattern.compile("\t- locked" + LOCK);

    static List<DumpedThread> allIn(String dump) {
        return THREAD.matcher(dump.replace("\r\n", "\n"))
                .results()
                .map(thread -> parse(thread.group(1), thread.group(2), thread.group(3)))
                .toList();
    }

    private static DumpedThread parse(String name, String header, String body) {
        List<String> awaited = locks(AWAITED, body);
        return new DumpedThread(
                first(ID, header, name),
                name,
                first(STATE, body, "RUNNABLE"),
                Double.parseDouble(first(CPU, header, "0").replace(',', '.')),
                FRAME.matcher(body)
                        .results()
                        .map(frame -> Frame.parse(MODULE.matcher(frame.group(1)).replaceFirst("")))
                        .toList(),
                awaited,
                // The dump also says "locked" of the monitor that Object.wait has given up.
                locks(HELD, body).stream()
                        .filter(lock -> !awaited.contains(lock))
                        .toList());
    }

    private static String first(Pattern pattern, String text, String otherwise) {
        return pattern.matcher(text)
                .results()
                .findFirst()
                .map(found -> found.group(1))
                .orElse(otherwise);
    }

    private static List<String> locks(Pattern pattern, String body) {
        return pattern.matcher(body)
                .results()
                .map(DumpedThread::lock)
                .distinct()
                .toList();
    }

    private static String lock(MatchResult lock) {
        return Frame.simpleName(lock.group(3)) + (lock.group(2) == null ? "" : ".class") + " 0x" + lock.group(1);
    }

    /** Whether it does the JVM's own work. A finalizer that is in the application's code does not. */
    boolean isJvms() {
        return frames.isEmpty()
                || (name.matches("Reference Handler|Finalizer|Common-Cleaner|Attach Listener|VirtualThread-un\\w+")
                        && frames.stream().allMatch(Frame::isJdk));
    }
}
