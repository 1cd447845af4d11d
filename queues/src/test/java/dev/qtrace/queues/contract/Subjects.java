package dev.qtrace.queues.contract;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The queues that the contract runs over: ours, or as {@code -Dqtrace.queues=ours|jdk|both} says. */
final class Subjects {
    private static final int ROOM = 16;
    private static final String HERE = "dev.qtrace.queues.contract.Subjects#";

    static final String ALL = HERE + "all";
    static final String BLOCKING = HERE + "blocking";
    static final String STORING = HERE + "storing";
    static final String BOUNDED = HERE + "bounded";
    static final String FILLABLE = HERE + "fillable";
    static final String ROOMY = HERE + "roomy";
    static final String ROOMY_FIFO = HERE + "roomyFifo";
    static final String FAIR = HERE + "fair";
    static final String HANDOFF = HERE + "handoff";
    static final String PRIORITY = HERE + "priority";
    static final String DELAY = HERE + "delay";
    static final String SERIALIZABLE = HERE + "serializable";
    static final String WORK_QUEUES = HERE + "workQueues";

    private Subjects() {}

    static Stream<Subject> all() {
        String choice = System.getProperty("qtrace.queues", "ours");
        return switch (choice) {
            case "ours" -> of(false);
            case "jdk" -> of(true);
            case "both" -> Stream.concat(of(false), of(true));
            default -> throw new IllegalArgumentException("qtrace.queues must be ours, jdk or both, but is " + choice);
        };
    }

    static Stream<Subject> blocking() {
        return all().filter(subject -> subject.kind() != Kind.LOCK_FREE);
    }

    static Stream<Subject> storing() {
        return all().filter(subject -> subject.kind().stores());
    }

    static Stream<Subject> bounded() {
        return all().filter(subject -> subject.kind().bounded());
    }

    /** Those in which a producer can have to wait. */
    static Stream<Subject> fillable() {
        return all().filter(subject -> subject.capacity() < Integer.MAX_VALUE);
    }

    /** One of each kind that stores, with room for 16 elements or more. */
    static Stream<Subject> roomy() {
        return all().filter(subject -> subject.capacity() >= ROOM);
    }

    static Stream<Subject> roomyFifo() {
        return all().filter(
                        subject -> subject.capacity() >= ROOM && !subject.kind().heap());
    }

    static Stream<Subject> fair() {
        return all().filter(subject -> subject.kind().fair());
    }

    static Stream<Subject> handoff() {
        return all().filter(subject -> !subject.kind().stores());
    }

    static Stream<Subject> priority() {
        return all().filter(subject -> subject.kind() == Kind.PRIORITY);
    }

    static Stream<Subject> delay() {
        return all().filter(subject -> subject.kind() == Kind.DELAY);
    }

    static Stream<Subject> serializable() {
        return all().filter(subject -> subject.kind() != Kind.DELAY);
    }

    /** Those that take any {@code Comparable} task. */
    static Stream<Subject> workQueues() {
        return all().filter(subject -> subject.kind() != Kind.LOCK_FREE && subject.kind() != Kind.DELAY);
    }

    private static Stream<Subject> of(boolean jdk) {
        return Arrays.stream(Kind.values())
                .filter(kind -> !(jdk && kind == Kind.CAS_RING)) // Its counterpart is the ring's.
                .flatMap(kind -> capacitiesOf(kind).mapToObj(capacity -> new Subject(kind, jdk, capacity)));
    }

    private static IntStream capacitiesOf(Kind kind) {
        if (kind.bounded()) {
            return IntStream.of(1, 2, ROOM);
        }
        return IntStream.of(kind.stores() ? Integer.MAX_VALUE : 0);
    }
}
