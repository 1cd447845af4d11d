package dev.qtrace.viewer.render.text;

import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.render.terminal.Colors;
import dev.qtrace.viewer.render.terminal.Sheet;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.report.dumps.DumpDiagnosis;
import dev.qtrace.viewer.report.dumps.StackGroup;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.ThreadNames;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The report on thread dumps: the verdict and the findings, the pools, the other threads by stack, and what would settle more. */
public record DumpReport(DumpDiagnosis diagnosis, boolean all, Sheet out, Colors colors) {
    private static final int MOST_POOLS = 10;
    private static final int MOST_GROUPS = 12;
    private static final int MOST_GROUPS_OF_A_POOL = 4;
    private static final int MOST_FRAMES = 4;
    private static final int MOST_LOCKS = 3;

    /** With {@code all}, no finding, thread or frame is left out. */
    public static void print(DumpDiagnosis diagnosis, boolean all, Terminal terminal) {
        new DumpReport(diagnosis, all, new Sheet(terminal, all), terminal.colors()).print();
    }

    private void print() {
        new FindingsText(diagnosis.application(), all, out, colors)
                .print(Headline.of(diagnosis), diagnosis.findings(), finding -> "", finding -> Optional.empty());
        WaitsText.printUnexplained(diagnosis.passes(), out, colors);
        List<DumpDiagnosis.Pool> pools = diagnosis.pools().stream()
                .filter(pool -> all || !pool.busy().isEmpty())
                .toList();
        out.printSome(pools, MOST_POOLS, "more busy pool", pool -> {
            out.println(colors.bold("POOL  " + pool.name()) + "  " + pool.words());
            out.printSome(all ? pool.groups() : pool.busy(), MOST_GROUPS_OF_A_POOL, "more stack", this::print);
            out.println();
        });
        List<StackGroup> others = diagnosis.others().stream()
                .filter(group -> all || !group.idle())
                .toList();
        if (!others.isEmpty()) {
            out.println(colors.bold(pools.isEmpty() ? "THREADS" : "OTHER THREADS"));
            out.printSome(others, MOST_GROUPS, "more stack", this::print);
            out.println();
        }
        List<JvmThread> idle = diagnosis
                .groups()
                .filter(group -> group.idle() && !all)
                .flatMap(group -> group.threads().stream())
                .toList();
        if (!idle.isEmpty()) {
            out.println(colors.dim(
                    Figures.count(idle.size(), "idle thread") + " not shown (--all): " + ThreadNames.of(idle)));
        }
        out.println(colors.dim("Read " + diagnosis.scope() + "."));
        diagnosis.notes().forEach(out::note);
    }

    private void print(StackGroup group) {
        out.paragraph(ThreadNames.of(group.threads()) + ": " + group.words() + locks("; waits for ", group.awaited())
                + locks("; holds ", group.held()));
        List<Frame> frames = group.typical().stack().frames();
        int place = frames.indexOf(group.frame());
        Stream<Frame> telling = Stream.concat(
                frames.subList(Math.max(0, place - 1), place + 1).stream(),
                frames.stream()
                        .skip(place + 1L)
                        .filter(frame -> !group.typical().isOwn()
                                || diagnosis.application().owns(frame)));
        (all ? frames.stream() : telling.limit(MOST_FRAMES))
                .forEach(frame -> out.println("      "
                        + (frame.equals(group.frame()) ? colors.cyan("at " + frame) : colors.dim("at " + frame))));
    }

    private static String locks(String verb, List<String> locks) {
        return locks.isEmpty() ? "" : verb + Figures.first(locks, MOST_LOCKS);
    }
}
