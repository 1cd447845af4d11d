package dev.qtrace.viewer.cli.dumps;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;
import static java.util.stream.Collectors.toMap;

import dev.qtrace.viewer.cli.os.PerformanceData.Collector;
import dev.qtrace.viewer.model.stacks.Application;
import dev.qtrace.viewer.render.terminal.Colors;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.render.terminal.Sheet;
import dev.qtrace.viewer.render.terminal.Table;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Shows the application's threads as the last dump has them, grouped by stack, and the collectors' times. */
public final class DumpReport {
    private static final int MOST_GROUPS = 20;
    private static final int MOST_NAMES = 3;
    private static final int INNERMOST_FRAMES = 3;
    private static final int APPLICATION_FRAMES = 5;

    /** The frames in which every parked thread ends. */
    private static final Pattern PARKING = Pattern.compile(
            ".*\\.(Unsafe\\.park|LockSupport\\.park\\w*|ForkJoinPool\\.\\w*anagedBlock|\\w+\\$ConditionNode\\.block)");

    private static final Pattern DEADLOCKED = Pattern.compile(
            "(?m)^\"(.*)\":\\R  waiting .*\\ba ([^ )]+)\\),?\\R +(?:in JNI, )?which is held by \"(.*)\"");

    private record Group(String state, String movement, List<Frame> frames) {}

    private final Application application = new Application(List.of(), Map.of(), null, null);
    private final Map<String, String> holders = new HashMap<>();
    private final List<Map<String, DumpedThread>> dumps;
    private final Sheet out;
    private final Colors colors;

    private DumpReport(List<String> texts, Terminal terminal) {
        dumps = texts.stream().map(DumpReport::threadsById).toList();
        out = new Sheet(terminal);
        colors = terminal.colors();
    }

    private static Map<String, DumpedThread> threadsById(String dump) {
        return DumpedThread.allIn(dump).stream()
                .collect(toMap(DumpedThread::id, thread -> thread, (first, second) -> first, LinkedHashMap::new));
    }

    public static void print(ThreadDumps taken, Terminal terminal) {
        DumpReport report = new DumpReport(taken.texts(), terminal);
        report.printDeadlocks(taken.texts().get(taken.texts().size() - 1));
        report.printThreads();
        report.printCollectors(taken.before(), taken.after());
        report.out.println();
        report.out.println("Thread dumps: " + SafeText.of(taken.file().toString()));
    }

    private void printDeadlocks(String dump) {
        Stream.of(dump.split("(?m)^Found one Java-level deadlock:$")).skip(1).forEach(deadlock -> {
            out.println(colors.red("DEADLOCK") + "  found by the JVM");
            DEADLOCKED
                    .matcher(deadlock)
                    .results()
                    .forEach(wait -> out.paragraph('"' + wait.group(1) + "\" waits for "
                            + Frame.simpleName(wait.group(2)) + ", held by \"" + wait.group(3) + '"'));
            out.println();
        });
    }

    private void printThreads() {
        Map<String, DumpedThread> last = dumps.get(dumps.size() - 1);
        last.values().forEach(thread -> thread.held().forEach(lock -> holders.put(lock, thread.name())));
        Map<Group, List<DumpedThread>> groups = last.values().stream()
                .filter(thread -> !thread.isJvms())
                .collect(groupingBy(
                        thread -> new Group(thread.state(), movement(thread), thread.frames()),
                        LinkedHashMap::new,
                        toList()));
        groups.entrySet().stream()
                .sorted(Comparator.comparing((Map.Entry<Group, List<DumpedThread>> group) ->
                                group.getKey().frames().stream().noneMatch(application::owns))
                        .thenComparing(group -> -group.getValue().size()))
                .limit(MOST_GROUPS)
                .forEach(group -> printGroup(group.getKey(), group.getValue()));
        out.println(colors.dim("Not shown: "
                + (groups.size() > MOST_GROUPS ? (groups.size() - MOST_GROUPS) + " more stacks, and " : "")
                + last.values().stream().filter(DumpedThread::isJvms).count() + " threads of the JVM's own."));
        out.println();
    }

    /** A busy worker is found waiting for its next task time and again, but its CPU time gives it away. */
    private String movement(DumpedThread thread) {
        if (dumps.size() == 1) {
            return "in the only dump";
        }
        List<DumpedThread> alike = dumps.stream()
                .flatMap(dump -> Stream.ofNullable(dump.get(thread.id())))
                .filter(other -> other.frames().equals(thread.frames()))
                .toList();
        if (alike.size() < dumps.size()) {
            return "moved between the dumps";
        }
        return thread.cpuMillis() - alike.get(0).cpuMillis() < 1
                ? "stood still in all " + dumps.size() + " dumps"
                : "here in all " + dumps.size() + " dumps, but ran in between";
    }

    private void printGroup(Group group, List<DumpedThread> threads) {
        String names =
                some(threads.stream().map(thread -> '"' + thread.name() + '"').sorted());
        out.println(colors.bold(threads.size() == 1 ? names : threads.size() + " threads: " + names) + "  "
                + group.state() + ", " + group.movement());
        printLocks(
                "waits for ",
                threads.stream()
                        .flatMap(thread -> thread.awaited().stream())
                        .map(lock ->
                                holders.containsKey(lock) ? lock + " (held by \"" + holders.get(lock) + "\")" : lock));
        printLocks("holds ", threads.stream().flatMap(thread -> thread.held().stream()));
        printFrames(group.frames());
        out.println();
    }

    private void printLocks(String verb, Stream<String> locks) {
        String text = some(locks.distinct());
        if (!text.isEmpty()) {
            out.paragraph(verb + text);
        }
    }

    private static String some(Stream<String> items) {
        List<String> all = items.toList();
        return all.stream().limit(MOST_NAMES).collect(joining(", "))
                + (all.size() > MOST_NAMES ? " and " + (all.size() - MOST_NAMES) + " more" : "");
    }

    /** The innermost frames, the application's first few, and the call with which the application left its own code. */
    private void printFrames(List<Frame> stack) {
        List<Frame> frames = stack.stream()
                .dropWhile(frame -> PARKING.matcher(frame.method()).matches())
                .toList();
        int owned = 0;
        boolean skipping = false;
        for (int index = 0; index < frames.size(); index++) {
            Frame frame = frames.get(index);
            boolean own = application.owns(frame);
            owned += own ? 1 : 0;
            boolean called = owned == 0 && index + 1 < frames.size() && application.owns(frames.get(index + 1));
            boolean shown = index < INNERMOST_FRAMES || called || (own && owned <= APPLICATION_FRAMES);
            if (shown) {
                out.println("    " + (own ? colors.cyan("at " + frame) : colors.dim("at " + frame)));
            } else if (!skipping) {
                out.println("    " + colors.dim("..."));
            }
            skipping = !shown;
        }
    }

    private void printCollectors(List<Collector> before, List<Collector> after) {
        if (after.isEmpty() || after.size() != before.size()) {
            out.println("The collectors' counts and times are unknown: the JVM shares no performance data on them.");
            return;
        }
        Table table = new Table(
                column -> column == 0, List.of("COLLECTOR", "RUNS", "TIME", "RUNS DURING DUMPS", "TIME DURING DUMPS"));
        for (int index = 0; index < after.size(); index++) {
            Collector then = before.get(index);
            Collector now = after.get(index);
            table.add(List.of(
                    now.name(),
                    Figures.count(now.runs()),
                    Figures.duration(now.time().toNanos()),
                    Figures.count(now.runs() - then.runs()),
                    Figures.duration(now.time().minus(then.time()).toNanos())));
        }
        out.table(table);
    }
}
