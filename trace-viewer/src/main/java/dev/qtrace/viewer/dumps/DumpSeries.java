package dev.qtrace.viewer.dumps;

import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;

/** The dumps of one JVM, oldest first. */
public record DumpSeries(List<Dump> dumps) {

    /** One for each JVM. Dumps keep the order in which they came, unless all have a time. A copy of a dump is left out. */
    public static List<DumpSeries> of(List<Dump> all) {
        List<Dump> ordered = new ArrayList<>(all);
        if (all.stream().allMatch(dump -> dump.time() != null)) {
            ordered.sort(Comparator.comparing((Dump dump) -> Objects.requireNonNull(dump.time()))
                    .thenComparingLong(dump -> dump.threads().get(0).ageNanos()));
        }
        List<DumpSeries> jvms = new ArrayList<>();
        for (Dump dump : ordered) {
            DumpSeries known = jvms.stream()
                    .filter(series -> dump.mayShareAJvmWith(series.last()))
                    .findFirst()
                    .orElse(null);
            if (known == null) {
                jvms.add(new DumpSeries(new ArrayList<>(List.of(dump))));
            } else if (dump.time() == null
                    || !dump.time().equals(known.last().time())
                    || !dump.threads().equals(known.last().threads())) {
                known.dumps.add(dump);
            }
        }
        return jvms;
    }

    public Dump last() {
        return dumps.get(dumps.size() - 1);
    }

    public int size() {
        return dumps.size();
    }

    /** What any of its dumps leaves out. */
    public List<Dump.Gap> gaps() {
        return dumps.stream().flatMap(dump -> dump.gaps().stream()).distinct().toList();
    }

    /** The time from one dump to another, by their indexes; negative if unknown. */
    public long nanosBetween(int from, int to) {
        LocalDateTime start = dumps.get(from).time();
        LocalDateTime end = dumps.get(to).time();
        return start == null || end == null ? -1 : TimeUnit.NANOSECONDS.convert(Duration.between(start, end));
    }

    /** Each thread's samples, oldest first, by its id. */
    public Map<String, List<StackSample>> samples() {
        Map<String, List<StackSample>> samples = new LinkedHashMap<>();
        for (int index = 0; index < size(); index++) {
            Function<DumpedThread, Optional<DumpedThread>> owners = ownersIn(dumps.get(index));
            long apart = nanosBetween(Math.max(0, index - 1), index);
            for (DumpedThread thread : dumps.get(index).threads()) {
                List<StackSample> own = samples.computeIfAbsent(thread.id(), unused -> new ArrayList<>(1));
                StackSample before = own.isEmpty() ? null : own.get(own.size() - 1);
                own.add(StackSample.of(index, thread, owners.apply(thread).orElse(null), before, apart));
            }
        }
        return samples;
    }

    /** Some JVMs say "locked" of a thread that is still blocked on its way in, so a thread that is not blocked has the better claim. */
    private static Function<DumpedThread, Optional<DumpedThread>> ownersIn(Dump dump) {
        Map<DumpedLock, DumpedThread> holders = new HashMap<>();
        Map<String, List<DumpedThread>> named = new HashMap<>();
        for (DumpedThread thread : dump.threads()) {
            thread.held()
                    .forEach(lock -> holders.merge(
                            lock, thread, (one, other) -> one.state() == Thread.State.BLOCKED ? other : one));
            Stream.of(thread.name(), "#" + thread.id())
                    .forEach(name -> named.computeIfAbsent(name, unused -> new ArrayList<>(1))
                            .add(thread));
        }
        return waiter -> Optional.ofNullable(holders.get(waiter.awaited()))
                .or(() -> Optional.ofNullable(named.get(waiter.owner()))
                        .filter(namesakes -> namesakes.size() == 1)
                        .map(namesakes -> namesakes.get(0)))
                .filter(owner -> !owner.id().equals(waiter.id()));
    }
}
