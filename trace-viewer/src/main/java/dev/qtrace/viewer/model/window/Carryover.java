package dev.qtrace.viewer.model.window;

import dev.qtrace.viewer.model.window.Shape.Begun;
import dev.qtrace.viewer.model.window.Shape.Entity;
import dev.qtrace.viewer.trace.read.Tail;
import dev.qtrace.viewer.trace.records.BlockerDefinition;
import dev.qtrace.viewer.trace.records.Cas;
import dev.qtrace.viewer.trace.records.Death;
import dev.qtrace.viewer.trace.records.Held;
import dev.qtrace.viewer.trace.records.Interval;
import dev.qtrace.viewer.trace.records.Load;
import dev.qtrace.viewer.trace.records.Oldest;
import dev.qtrace.viewer.trace.records.Pause;
import dev.qtrace.viewer.trace.records.Site;
import dev.qtrace.viewer.trace.records.StackDefinition;
import dev.qtrace.viewer.trace.records.Task;
import dev.qtrace.viewer.trace.records.Tick;
import dev.qtrace.viewer.trace.records.TimeInQueue;
import dev.qtrace.viewer.trace.records.TraceRecord;
import dev.qtrace.viewer.trace.records.Wait;
import dev.qtrace.viewer.trace.records.Wake;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * What the lines so far said that still holds: definitions, open waits, deaths, who uses which queue, and where each
 * thread last was. It keeps the latest line on each {@linkplain Shape#topicOf topic}, whatever its type.
 */
final class Carryover {
    private static final int MOST_STATEMENTS = 40_000;

    /** Of each kind, beyond those that a statement refers to. The agent refers to none but its latest 8,192 stacks. */
    private static final int MOST_SPARE_DEFINITIONS = 16_000;

    /** For each side of each queue or blocker, and once more of all threads. */
    private static final int MOST_DEAD_THREADS = 32;

    /** The trace does not say when a queue is gone. One that lives is mentioned again, if seldom when many are idle. */
    private static final int STRIDES_UNTIL_GONE = 30;

    private static final int STRIDES_UNTIL_AT_REST = 2;

    /** Mere figures, which say nothing of a later time. */
    private static final Set<Class<?>> FIGURES = Set.of(
            TimeInQueue.class, Cas.class, Wake.class, Pause.class, Load.class, Task.class, Oldest.class, Tick.class);

    private static final byte[] NO_TEXT = {};

    /** The topic of an element that a thread holds. */
    private record Lent(long thread, int queue, long since) {}

    // Both are in the order of their latest lines.
    private final Map<Entity, Fact> definitions = new LinkedHashMap<>();
    private final Map<Object, Fact> statements = new LinkedHashMap<>();
    private int segment;
    private int stride;

    void accept(Tail.Entry entry) {
        TraceRecord record = entry.record();
        if (record instanceof Wait open && open.open()) {
            Begun topic = new Begun(open.thread(), open.start());
            Fact known = statements.get(topic);
            // A reminder may lack the stack.
            put(statements, topic, known != null && open.stack() == 0 ? renewed(known) : factOf(entry));
        } else if (record instanceof Held held) {
            Lent topic = new Lent(held.thread(), held.queue(), held.since());
            if (held.returned()) {
                statements.remove(topic);
            } else {
                put(statements, topic, factOf(entry));
            }
        } else if (!FIGURES.contains(record.getClass())) {

            Object topic = Shape.topicOf(record);
            if (topic instanceof Entity id) {
                put(definitions, id, factOf(entry));
            } else if (topic instanceof Begun && !Shape.isOpen(record)) {
                statements.remove(topic);
            } else {
                put(statements, topic, factOf(entry));
            }
        }
    }

    private Fact factOf(Tail.Entry entry) {
        if (entry.record() instanceof StackDefinition stack) {
            List<String> shared = stack.frames().stream().map(String::intern).toList();
            return new Fact(new StackDefinition(stack.id(), shared), NO_TEXT, segment, stride);
        }
        return new Fact(entry.record(), entry.text(), segment, stride);
    }

    private Fact renewed(Fact fact) {
        return new Fact(fact.record(), fact.text(), segment, stride);
    }

    private static <K> void put(Map<K, Fact> facts, K topic, Fact fact) {
        facts.remove(topic);
        facts.put(topic, fact);
    }

    /** With {@code missedSome}, the lines that ended what is unfinished may have been in a segment that is lost. */
    void nextSegment(boolean missedSome) {
        segment++;
        if (missedSome) {
            statements.keySet().removeIf(Carryover::isUnfinished);
        }
    }

    /** Another line will end it. Until then each segment repeats it. */
    private static boolean isUnfinished(Object topic) {
        return topic instanceof Begun || topic instanceof Lent;
    }

    /** Forgets what no longer matters, and returns the rest, each definition before its uses. */
    List<Fact> takeStock() {
        stride++;
        Set<Entity> gone = longDead();
        gone.addAll(longSilent());
        definitions.keySet().removeAll(gone);
        statements.values().removeIf(fact -> !Collections.disjoint(gone, Shape.subjectsOf(fact.record())));
        dropOldestStatements();
        dropSpareDefinitions();
        Stream<Fact> ordered = definitions.values().stream()
                .sorted(Comparator.comparing((Fact fact) -> !(fact.record() instanceof StackDefinition))
                        .thenComparing(fact -> successorOf(fact).isPresent()));
        return Stream.concat(ordered, statements.values().stream()).toList();
    }

    /** The folded blocker that has taken the place of the one defined. */
    private static Optional<Entity> successorOf(Fact definition) {
        return definition.record() instanceof BlockerDefinition blocker && blocker.into() != 0
                ? Optional.of(new Entity(Shape.BLOCKER, blocker.into()))
                : Optional.empty();
    }

    /** No line is about a blocker once it is folded, but its name and releases count as long as its successor does. */
    private Set<Entity> withoutFolded(Set<Entity> quiet) {
        definitions.forEach((id, fact) -> successorOf(fact)
                .filter(successor -> !quiet.contains(successor))
                .ifPresent(unused -> quiet.remove(id)));
        return quiet;
    }

    /**
     * However many threads come and go on one side of a queue, the last to die on its other side are remembered. So is
     * one that died holding something.
     */
    private Set<Entity> longDead() {
        Map<Entity, Set<Object>> sides = new HashMap<>();
        Set<Entity> involved = new HashSet<>();
        List<Entity> dead = new ArrayList<>();
        statements.forEach((topic, fact) -> {
            TraceRecord record = fact.record();
            List<Entity> subjects = Shape.subjectsOf(record);
            Entity thread =
                    subjects.stream().filter(Carryover::isThread).findFirst().orElse(null);
            if (isUnfinished(topic)) {
                Shape.forEachReference(record, involved::add);
            } else if (thread != null) {
                subjects.remove(thread);
                Object side = List.of(record.getClass(), subjects, record instanceof Site site ? site.role() : "");
                sides.computeIfAbsent(thread, unused -> new HashSet<>()).add(side);
                // One member's end is not its group's.
                if (record instanceof Death death && death.kind().equals("thread") && thread.number() > 0) {
                    dead.add(thread);
                }
            }
        });
        Collections.reverse(dead);
        Map<Object, Integer> later = new HashMap<>();
        Set<Entity> forgotten = new HashSet<>();
        for (Entity thread : dead) {
            boolean remembered = involved.contains(thread);
            for (Object side : sides.getOrDefault(thread, Set.of())) {
                remembered |= later.merge(side, 1, Integer::sum) <= MOST_DEAD_THREADS;
            }
            if (!remembered) {
                forgotten.add(thread);
            }
        }
        return forgotten;
    }

    private static boolean isThread(Entity id) {
        return id.kind().equals(Shape.THREAD);
    }

    /** Queues and the like. Should one be used after all, this segment has yet to define it. */
    private Set<Entity> longSilent() {
        return withoutFolded(unmentioned(
                definition -> definition.segment() < segment,
                statement -> stride - statement.stride() <= STRIDES_UNTIL_GONE));
    }

    /** The queues and blockers that are empty, and that no line has been about for a while. */
    Set<Entity> atRest() {
        Predicate<Fact> recent = fact -> stride - fact.stride() <= STRIDES_UNTIL_AT_REST;
        Predicate<Fact> filled = fact -> fact.record() instanceof Interval last && last.depth() > 0;
        Set<Entity> resting = unmentioned(recent.negate(), recent.or(filled));
        definitions.values().forEach(fact -> Shape.forEachMention(fact.record(), resting::remove));
        return withoutFolded(resting);
    }

    /** The queues and blockers with an {@code old} definition, to which nothing refers that {@code counts} or is unfinished. */
    private Set<Entity> unmentioned(Predicate<Fact> old, Predicate<Fact> counts) {
        Set<Entity> quiet = new HashSet<>();
        definitions.forEach((id, fact) -> {
            if (!isThread(id) && !id.kind().equals(Shape.STACK) && old.test(fact)) {
                quiet.add(id);
            }
        });
        statements.forEach((topic, fact) -> {
            if (counts.test(fact) || isUnfinished(topic)) {
                Shape.forEachReference(fact.record(), quiet::remove);
            }
        });
        return quiet;
    }

    /** What is unfinished may not be written again before the next segment, so it goes last. */
    private void dropOldestStatements() {
        int excess = Math.max(0, statements.size() - MOST_STATEMENTS);
        statements.keySet().stream()
                .sorted(Comparator.comparing(Carryover::isUnfinished))
                .limit(excess)
                .toList()
                .forEach(statements::remove);
    }

    private void dropSpareDefinitions() {
        Set<Entity> needed = new HashSet<>();
        statements.values().forEach(fact -> Shape.forEachReference(fact.record(), needed::add));
        definitions.forEach((id, fact) -> {
            if (needed.contains(id) || fact.segment() == segment) {
                Shape.forEachMention(fact.record(), needed::add);
            }
        });
        List<Map.Entry<Entity, Fact>> newestFirst = new ArrayList<>(definitions.entrySet());
        Collections.reverse(newestFirst);
        Map<String, Integer> spare = new HashMap<>();
        for (Map.Entry<Entity, Fact> definition : newestFirst) {
            Entity id = definition.getKey();
            if (!needed.contains(id)
                    && (definition.getValue().segment() < segment
                            || spare.merge(id.kind(), 1, Integer::sum) > MOST_SPARE_DEFINITIONS)) {
                definitions.remove(id);
            }
        }
    }
}
