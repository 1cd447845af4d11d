package dev.qtrace.agent.instrument.plan;

import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.control.Items;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The table of queue families. To trace another, add a row. */
public final class Families {
    private static final String JDK = "java/util/concurrent/";
    private static final String OURS = "dev/qtrace/queues/";
    private static final String DISRUPTOR = "*lmax/disruptor/";
    static final String KAFKA = "*kafka/clients/consumer/";
    static final String KOTLIN = "kotlinx/coroutines/";

    /** Pattern, order, and where the depth is; then what else is known. The first row that matches counts. */
    public static final List<Row> ROWS = Arrays.asList(
            new Row(JDK + "ArrayBlockingQueue", Family.Order.FIFO, "count").capacity("items"),
            new Row(JDK + "LinkedBlockingQueue", Family.Order.FIFO, "count").capacity("capacity"),
            new Row(JDK + "LinkedBlockingDeque", Family.Order.DEQUE, "count").capacity("capacity"),
            new Row(JDK + "PriorityBlockingQueue", Family.Order.PRIORITY, "size"),
            new Row(JDK + "DelayQueue", Family.Order.DELAY, "q"),
            new Row(JDK + "ScheduledThreadPoolExecutor$DelayedWorkQueue", Family.Order.DELAY, "size"),
            new Row(JDK + "LinkedTransferQueue", Family.Order.FIFO, Family.Depth.COUNTS_AND_SIZE).linearSize(),
            new Row(JDK + "SynchronousQueue", Family.Order.HANDOFF, Family.Depth.ZERO)
                    .casAlsoIn(JDK + "LinkedTransferQueue"),
            new Row(JDK + "ConcurrentLinkedQueue", Family.Order.FIFO, Family.Depth.COUNTS_AND_SIZE).linearSize(),
            new Row(JDK + "ConcurrentLinkedDeque", Family.Order.DEQUE, Family.Depth.COUNTS_AND_SIZE).linearSize(),
            new Row(JDK + "Semaphore", Family.Order.PERMITS, "sync").speaks(Vocabulary.PERMITS),
            new Row(OURS + "OneLockRingQueue", Family.Order.FIFO, "count").capacity("capacity"),
            new Row(OURS + "CasRingQueue", Family.Order.FIFO, Family.Depth.COUNTS_AND_SIZE)
                    .capacity("capacity")
                    .casAlsoIn(OURS + "CasRing"),
            new Row(OURS + "TwoLockLinkedQueue", Family.Order.FIFO, "count").capacity("capacity"),
            new Row(OURS + "OneLockLinkedDeque", Family.Order.DEQUE, "count").capacity("capacity"),
            new Row(OURS + "PriorityHeapQueue", Family.Order.PRIORITY, "count"),
            new Row(OURS + "DelayHeapQueue", Family.Order.DELAY, "count"),
            new Row(OURS + "HandoffQueue", Family.Order.HANDOFF, Family.Depth.ZERO).casAlsoIn(OURS),
            new Row(OURS + "LockFreeLinkedQueue", Family.Order.FIFO, Family.Depth.COUNTS_AND_SIZE).linearSize(),
            new Row("*jctools/queues/*", Family.Order.FIFO, Family.Depth.COUNTS_AND_SIZE),
            new Row("*agrona/concurrent/*", Family.Order.FIFO, Family.Depth.COUNTS_AND_SIZE).capacity("capacity"),
            new Row("*jetty/util/BlockingArrayQueue", Family.Order.FIFO, "_size").capacity("_maxCapacity"),
            new Row("*pool2/impl/LinkedBlockingDeque", Family.Order.DEQUE, "count").capacity("capacity"),
            new Row(DISRUPTOR + "*Sequencer", Family.Order.FIFO, Family.Depth.SEQUENCES)
                    .capacity("bufferSize")
                    .speaks(Vocabulary.DISRUPTOR),
            new Row("*hikari/util/ConcurrentBag", Family.Order.UNKNOWN, Family.Depth.UNKNOWN).speaks(Vocabulary.BAG),
            new Row(KAFKA + "internals/SubscriptionState", Family.Order.FIFO, Family.Depth.OFFSETS)
                    .madeBy("kafka.clients.consumer."),
            new Row(KOTLIN + "channels/BufferedChannel", Family.Order.FIFO, Family.Depth.CELLS)
                    .capacity("capacity")
                    .madeBy("kotlinx.coroutines."),
            // The channels of coroutines before 1.7 have a row only so that the trace can say that it cannot read them.
            new Row(KOTLIN + "channels/AbstractChannel", Family.Order.FIFO, Family.Depth.CELLS)
                    .madeBy("kotlinx.coroutines."),
            new Row(KOTLIN + "internal/LockFreeTaskQueue", Family.Order.FIFO, Family.Depth.COUNTS)
                    .speaks(Vocabulary.HOME_MADE));

    /** Any other thread-safe {@code Queue}. */
    static final Row OTHER_QUEUE = unknown(Vocabulary.QUEUE);

    /** A class that {@code include=} names. */
    static final Row INCLUDED = unknown(Vocabulary.HOME_MADE);

    private static final Glob SUPPORT =
            new Glob(Arrays.asList(OURS + "*", "*jetty/util/thread/AutoLock*", DISRUPTOR + "util/Util"));

    /** A Disruptor's consumers wait in a strategy, which they reach through a barrier that knows the sequencer. */
    static final String WAIT_STRATEGY = DISRUPTOR + "WaitStrategy";

    private static final List<Front> FRONTS = Arrays.asList(
            new Front(DISRUPTOR + "ProcessingSequenceBarrier", Vocabulary.DISRUPTOR, "sequencer"),
            new Front(DISRUPTOR + "EventPoller", Vocabulary.DISRUPTOR, "sequencer"),
            new Front("org/apache/tomcat/util/threads/TaskQueue", Vocabulary.TOMCAT, null));

    private Families() {}

    static @Nullable Row rowOf(String internalName) {
        return Items.find(ROWS, row -> Glob.matches(row.pattern, internalName));
    }

    /**
     * Whether a class locks, waits or CASes on a queue's behalf without being nested in it. The CAS ring's pauses are part
     * of a race for a slot, and do not mean that it is full or empty.
     */
    static boolean isSupport(String internalName) {
        return SUPPORT.test(internalName) && !internalName.equals(OURS + "Pauses");
    }

    static @Nullable Front frontOf(String internalName) {
        return Items.find(FRONTS, front -> Glob.matches(front.pattern, internalName));
    }

    private static Row unknown(Vocabulary vocabulary) {
        return new Row("", Family.Order.UNKNOWN, Family.Depth.COUNTS)
                .capacity("capacity", "maxSize", "maxCapacity", "limit", "bound")
                .speaks(vocabulary);
    }

    /** A class that is no family of its own, and has operations on the queue in a field, or else on itself. */
    static final class Front {
        final String pattern;
        final Vocabulary vocabulary;
        final @Nullable String queueField;

        Front(String pattern, Vocabulary vocabulary, @Nullable String queueField) {
            this.pattern = pattern;
            this.vocabulary = vocabulary;
            this.queueField = queueField;
        }
    }

    /** One family. */
    public static final class Row {
        public final String pattern;
        public final Family family;
        Vocabulary vocabulary = Vocabulary.QUEUE;

        Row(String pattern, Family.Order order, String depthField) {
            this.pattern = pattern;
            family = new Family(order, Family.Depth.FIELD, depthField);
        }

        Row(String pattern, Family.Order order, Family.Depth depth) {
            this.pattern = pattern;
            family = new Family(order, depth, "");
        }

        Row capacity(String... fields) {
            family.capacityFields = fields;
            return this;
        }

        Row linearSize() {
            family.linearSize = true;
            return this;
        }

        Row casAlsoIn(String prefix) {
            family.supportPrefix = prefix.replace('/', '.');
            return this;
        }

        /** For a queue that is read from its fields. */
        Row madeBy(String library) {
            family.library = library;
            return speaks(Vocabulary.NONE);
        }

        Row speaks(Vocabulary words) {
            vocabulary = words;
            return this;
        }

        /** Whether the name is that of its class, or of one that is nested in it and may serve it. */
        boolean isOrHolds(String name) {
            return name.equals(pattern)
                    || (vocabulary == Vocabulary.QUEUE
                            && name.startsWith(pattern)
                            && name.startsWith("$", pattern.length()));
        }

        public boolean isInJdk() {
            return pattern.startsWith(JDK);
        }
    }
}
