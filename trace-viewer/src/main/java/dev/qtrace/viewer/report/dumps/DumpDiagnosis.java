package dev.qtrace.viewer.report.dumps;

import dev.qtrace.viewer.diagnose.Diagnosis;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.dumps.Dump;
import dev.qtrace.viewer.dumps.DumpSeries;
import dev.qtrace.viewer.dumps.DumpedThread;
import dev.qtrace.viewer.dumps.ThreadPool;
import dev.qtrace.viewer.dumps.facts.DumpFacts;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.model.stacks.Application;
import dev.qtrace.viewer.report.Ignores;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.ThreadNames;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The dumps of one JVM with their diagnosis.
 *
 * @param pools those with the most busy workers first
 * @param others the threads of the last dump that are in no pool
 */
public record DumpDiagnosis(
        DumpSeries series,
        Application application,
        Diagnosis passes,
        List<Pool> pools,
        List<StackGroup> others,
        Ignores ignores) {

    /** A pool's workers, by stack. */
    public record Pool(String name, List<StackGroup> groups) {
        public int size() {
            return StackGroup.count(groups);
        }

        public List<StackGroup> busy() {
            return groups.stream().filter(group -> !group.idle()).toList();
        }

        /** {@code 4 of 4 busy}. */
        public String words() {
            return Figures.count(StackGroup.count(busy())) + " of " + Figures.count(size()) + " busy";
        }
    }

    /** {@code applicationPackages} is {@code --app}. */
    public static DumpDiagnosis of(DumpSeries series, List<String> applicationPackages, Ignores ignores) {
        DumpFacts dumps = new DumpFacts(series, applicationPackages);
        Diagnosis passes = Diagnosis.of(dumps.facts());
        Set<JvmThread> named = passes.findings().stream()
                .filter(Finding::isAlarm)
                .flatMap(Finding::threads)
                .collect(Collectors.toSet());
        Set<JvmThread> others = series.last().threads().stream()
                .map(dumps::thread)
                .collect(Collectors.toCollection(LinkedHashSet::new));
        StackGroups groups = new StackGroups(dumps, passes);
        List<Pool> pools = new ArrayList<>();
        for (ThreadPool pool : dumps.pools()) {
            List<JvmThread> workers = pool.workers().stream()
                    .map(worker -> dumps.thread(worker.thread()))
                    .toList();
            workers.forEach(others::remove);
            pools.add(new Pool(pool.name(), groups.of(workers, named)));
        }
        pools.sort(Comparator.comparingInt(pool -> -StackGroup.count(pool.busy())));
        return new DumpDiagnosis(series, dumps.application(), passes, pools, groups.of(others, named), ignores);
    }

    /** What the dumps leave out, and what would settle more. */
    public List<String> notes() {
        List<String> notes = new ArrayList<>();
        series.gaps().forEach(gap -> notes.add(gap.clause + ". " + gap.remedy));
        if (series.size() == 1) {
            notes.add(
                    "one dump does not show how long a wait lasts. Two more, some seconds apart, show who stands still: jcmd PID "
                            + (series.last().threads().stream().anyMatch(DumpedThread::virtual)
                                    ? "Thread.dump_to_file FILE"
                                    : "Thread.print -l"));
        }
        notes.add(
                "dumps show no depth, no rates and no thread that has died. A trace does: qtrace attach PID, or -javaagent:qtrace.jar");
        return Ignores.counted(notes, ignored());
    }

    public List<Finding> findings() {
        return passes.findings().stream().filter(ignores.hides().negate()).toList();
    }

    /** The findings that {@code --ignore} hid. */
    public List<Finding> ignored() {
        return passes.findings().stream().filter(ignores.hides()).toList();
    }

    /** Whether any finding is this bad or worse. */
    public boolean reaches(Severity severity) {
        return findings().stream().anyMatch(finding -> finding.severity().isAtLeast(severity));
    }

    public boolean isCutOff() {
        return series.gaps().contains(Dump.Gap.CUT_OFF);
    }

    public Stream<StackGroup> groups() {
        return Stream.concat(pools.stream().flatMap(pool -> pool.groups.stream()), others.stream());
    }

    /** {@code 3 dumps of 143 threads over 2.0 s}. */
    public String scope() {
        long nanos = series.nanosBetween(0, series.size() - 1);
        return Figures.count(series.size(), "dump") + " of "
                + Figures.count(series.last().threads().size(), "thread")
                + (nanos > 0 ? " over " + Figures.duration(nanos) : "");
    }

    /** Why a lack of findings does not even mean that no thread is stuck, as a clause. */
    public Optional<String> doubt() {
        Stream<String> unexplained = passes.unknowns().stream().map(wait -> "some waits are unexplained");
        Stream<String> computing = groups().filter(
                        group -> group.typical().doing() == Doing.CPU && group.cpu() >= StackGroups.BUSY_CPU)
                .map(group -> ThreadNames.of(group.threads()) + " kept computing in "
                        + group.frame().shortMethod());
        Stream<String> full = pools.stream()
                .filter(pool -> pool.size() > 1 && pool.groups.stream().noneMatch(StackGroup::idle))
                .map(pool -> "all " + pool.size() + " workers of \"" + pool.name
                        + "\" are busy, and work may be queued behind them");
        Stream<String> blocked = groups().filter(group -> group.typical().doing() == Doing.LOCK && !group.idle())
                .map(group -> ThreadNames.of(group.threads()) + " waited for a lock");
        return Stream.of(unexplained, passes.caveats().stream(), computing, full, blocked)
                .flatMap(clauses -> clauses)
                .findFirst();
    }
}
