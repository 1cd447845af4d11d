package dev.qtrace.viewer.report.dumps;

import dev.qtrace.viewer.diagnose.Diagnosis;
import dev.qtrace.viewer.dumps.DumpedLock;
import dev.qtrace.viewer.dumps.StackSample;
import dev.qtrace.viewer.dumps.facts.DumpFacts;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Doing;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Groups the threads of the last dump by stack, and tells the idle ones. */
record StackGroups(DumpFacts dumps, Diagnosis passes) {
    /** A thread that used this share of a core is at work, wherever a dump finds it. */
    static final double BUSY_CPU = 0.5;

    private record Key(CallStack stack, Doing doing, boolean idle) {}

    /** Those with a thread that a finding names come first, then the application's, then the largest. */
    List<StackGroup> of(Collection<JvmThread> threads, Set<JvmThread> named) {
        Map<Key, List<JvmThread>> groups = new LinkedHashMap<>();
        for (JvmThread thread : threads) {
            Activity now = position(thread);
            boolean idle = cpu(thread) < BUSY_CPU && isIdle(now);
            groups.computeIfAbsent(new Key(now.stack(), now.doing(), idle), unused -> new ArrayList<>())
                    .add(thread);
        }
        return groups.entrySet().stream()
                .map(group -> group(group.getKey(), group.getValue()))
                .sorted(Comparator.comparing(StackGroup::idle)
                        .thenComparing(group -> !named.contains(group.threads().get(0)))
                        .thenComparing(group -> group.cpu() < BUSY_CPU)
                        .thenComparing(group -> !group.typical().isOwn())
                        .thenComparingInt(group -> -group.threads().size()))
                .toList();
    }

    private StackGroup group(Key key, List<JvmThread> threads) {
        List<StackSample> last = threads.stream()
                .map(this::samples)
                .map(own -> own.get(own.size() - 1))
                .toList();
        Stream<String> awaited = last.stream()
                .filter(sample -> key.doing == Doing.LOCK && sample.thread().awaited() != null)
                .map(sample -> sample.thread().awaited()
                        + (sample.owner() == null ? "" : " (held by " + dumps.thread(sample.owner()) + ")"));
        // Each worker of a pool holds itself while it runs a task, and a selector its own insides.
        Stream<String> held = last.stream()
                .flatMap(sample -> sample.thread().held().stream())
                .filter(lock -> !lock.className().endsWith("Executor$Worker")
                        && !lock.className().startsWith("sun.nio."))
                .map(DumpedLock::toString);
        Map<String, Integer> moves = new TreeMap<>();
        threads.forEach(thread -> moves.merge(movement(thread), 1, Integer::sum));
        return new StackGroup(
                threads,
                position(threads.get(0)),
                key.idle,
                moves.entrySet().stream()
                        .map(move -> (moves.size() > 1 ? move.getValue() + " " : "") + move.getKey())
                        .collect(Collectors.joining(", ")),
                threads.stream()
                        .mapToDouble(this::cpu)
                        .filter(cpu -> cpu >= 0)
                        .reduce(Double::sum)
                        .orElse(-1),
                awaited.distinct().toList(),
                held.distinct().toList());
    }

    /** Whether it waits for work or for input, with no task of the application's in hand. */
    private boolean isIdle(Activity now) {
        if (now.isOwn()) {
            return passes.graph().needs().isIdle(now)
                    && !now.isInTask(passes.facts().code());
        }
        return passes.graph().needs().isIdle(now)
                || (now.doing() != Doing.LOCK && now.stack().caller().isEmpty())
                || (now.doing() == Doing.LATCH && now.isTimed())
                || now.doing() == Doing.SLEEP
                || now.doing() == Doing.NATIVE;
    }

    private String movement(JvmThread thread) {
        List<StackSample> own = samples(thread);
        int dumps = passes.facts().source().snapshots();
        int first = own.size() - 1;
        while (own.get(first).stayed()) {
            first--;
        }
        List<StackSample> since = own.subList(first + 1, own.size());
        String where = since.size() + 1 == dumps
                ? "in all " + dumps + " dumps"
                : "in the last " + (since.size() + 1) + " dumps";
        if (since.isEmpty()) {
            return dumps == 1 ? "" : own.size() == 1 ? "new in the last dump" : "moved";
        }
        return since.stream().allMatch(StackSample::stoodStill)
                ? "stood still " + where
                : "here " + where + (since.stream().anyMatch(sample -> sample.cpu() > 0) ? " but ran in between" : "");
    }

    private double cpu(JvmThread thread) {
        return samples(thread).stream()
                .mapToDouble(StackSample::cpu)
                .filter(cpu -> cpu >= 0)
                .average()
                .orElse(-1);
    }

    private List<StackSample> samples(JvmThread thread) {
        return Objects.requireNonNull(dumps.samples().get(thread));
    }

    private Activity position(JvmThread thread) {
        List<Activity> all = passes.facts().activities(thread);
        return all.get(all.size() - 1);
    }
}
