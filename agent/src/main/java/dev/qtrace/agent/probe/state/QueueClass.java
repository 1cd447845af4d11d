package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.catalog.Declaration;
import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.control.WrittenBy;
import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A concrete queue class, held weakly: its family, and how to read an instance's fields. */
public final class QueueClass extends WeakReference<Class<?>> {
    public static final int UNKNOWN = -1;

    private static final Family UNTRACED = new Family(Family.Order.UNKNOWN, Family.Depth.UNKNOWN, "");

    /** From Java 21, the inside of a SynchronousQueue is a LinkedTransferQueue. It is not a queue of its own. */
    private static final String HANDOFF_INSIDE = "java.util.concurrent.SynchronousQueue$";

    public final String name;
    public final Family family;

    /** The nearest class, this one or an ancestor, that was rewritten. */
    public final String familyClass;

    /** The names of this class and its ancestors, but for Object. */
    public final List<String> lineage = new ArrayList<>();

    public final boolean usesMonitors;

    /** False while it, or an ancestor that is a queue class, has not been rewritten. */
    @WrittenBy(WrittenBy.Writer.FIRST_TO_KNOW)
    public volatile boolean probed;

    /** How many instances were made that got no state of their own. */
    public final AtomicLong overflowed = new AtomicLong();

    /** Each registration costs a stack. A class has its own budget, so that a flood of one does not hide another. */
    final Budget registrations = new Budget(12_000, 200);

    final AtomicInteger liveInstances = new AtomicInteger();

    /** Where the depth is, if it is a plain int: the common case, which the probe reads itself. */
    final long depthOffset;

    private final long depthHolderOffset;
    private final long capacityOffset;
    private final boolean capacityIsArray;
    private final Map<String, Long> references = new HashMap<>();
    private final Map<String, Long> ints = new HashMap<>();
    private final Map<String, Long> longs = new HashMap<>();
    private final QueueState overflow;
    private final AtomicBoolean overflowPublished = new AtomicBoolean();

    QueueClass(Class<?> type) {
        super(type);
        name = type.getName();
        Declaration nearest = null;
        boolean monitors = false;
        for (Class<?> ancestor = type;
                ancestor != null && ancestor != Object.class;
                ancestor = ancestor.getSuperclass()) {
            lineage.add(ancestor.getName());
            Declaration declaration = QueueClasses.declarationOf(ancestor);
            if (declaration != null) {
                nearest = nearest == null ? declaration : nearest;
                monitors |= declaration.usesMonitors;
                locateFields(ancestor, declaration);
            }
        }
        family = nearest == null || name.startsWith(HANDOFF_INSIDE) ? UNTRACED : nearest.family;
        familyClass = nearest == null ? name : nearest.className;
        usesMonitors = monitors;
        probed = QueueClasses.isProbed(type);
        depthOffset = offset(ints, family.depthField);
        depthHolderOffset = offset(references, family.depthField);
        String capacityField = "";
        for (String candidate : family.capacityFields) {
            if (ints.containsKey(candidate) || references.containsKey(candidate)) {
                capacityField = candidate;
                break;
            }
        }
        capacityIsArray = !ints.containsKey(capacityField);
        capacityOffset = offset(capacityIsArray ? references : ints, capacityField);
        overflow = new QueueState(null, 0, this, null);
    }

    /** Whether a class is this one, an ancestor, or nested in either. */
    public boolean hasCodeIn(String className) {
        for (String ancestor : lineage) {
            if (className.startsWith(ancestor)
                    && (className.length() == ancestor.length() || className.charAt(ancestor.length()) == '$')) {
                return true;
            }
        }
        return false;
    }

    boolean isTraced() {
        return family != UNTRACED && !family.off;
    }

    /** The state shared by all instances that have none of their own. */
    QueueState overflow() {
        if (!overflowPublished.get() && overflowPublished.compareAndSet(false, true)) {
            new NewQueue(overflow).publish();
        }
        return overflow;
    }

    /** The depth as the queue's own field has it. It takes no lock, so it can be a moment old. */
    public int depth(Object queue) {
        if (depthOffset != Fields.ABSENT) {
            return Fields.getInt(queue, depthOffset);
        }
        Object holder = Fields.follow(queue, depthHolderOffset);
        if (holder instanceof AtomicInteger) {
            return ((AtomicInteger) holder).get();
        }
        if (family.order == Family.Order.PERMITS) {
            return Math.max(JdkInternals.state(holder), 0);
        }
        return holder != null && holder.getClass() == PriorityQueue.class
                ? ((PriorityQueue<?>) holder).size()
                : UNKNOWN;
    }

    boolean hasDepthField() {
        return depthOffset != Fields.ABSENT || depthHolderOffset != Fields.ABSENT;
    }

    /** {@link #UNKNOWN} also for an unbounded queue. */
    public int capacity(Object queue) {
        if (family.order == Family.Order.HANDOFF) {
            return 0;
        }
        if (capacityOffset == Fields.ABSENT) {
            return UNKNOWN;
        }
        int capacity =
                capacityIsArray ? length(Fields.follow(queue, capacityOffset)) : Fields.getInt(queue, capacityOffset);
        return capacity <= 0 || capacity == Integer.MAX_VALUE ? UNKNOWN : capacity;
    }

    /** The length of a heap's array. */
    public int slots(Object queue) {
        return family.order == Family.Order.PRIORITY || family.order == Family.Order.DELAY
                ? length(heap(queue))
                : UNKNOWN;
    }

    public @Nullable Object heap(Object queue) {
        Object heap = field(queue, "heap");
        return heap != null ? heap : field(queue, "queue");
    }

    public @Nullable Object field(Object queue, String field) {
        return Fields.follow(queue, offset(references, field));
    }

    /** The name of the queue's field that holds {@code value}. */
    public @Nullable String fieldHolding(Object queue, Object value) {
        for (Map.Entry<String, Long> field : references.entrySet()) {
            if (Fields.follow(queue, field.getValue()) == value) {
                return field.getKey();
            }
        }
        return null;
    }

    /** A number that changes when one of the queue's fields does, as an index or the head of a list. */
    public long fingerprint(Object queue) {
        long sum = depth(queue);
        for (long offset : ints.values()) {
            sum = 31 * sum + Fields.getInt(queue, offset);
        }
        for (long offset : longs.values()) {
            sum = 31 * sum + Fields.getLong(queue, offset);
        }
        for (long offset : references.values()) {
            sum = 31 * sum + System.identityHashCode(Fields.follow(queue, offset));
        }
        return sum;
    }

    private void locateFields(Class<?> owner, Declaration declaration) {
        for (Map.Entry<String, String> field : declaration.fields.entrySet()) {
            char type = field.getValue().charAt(0);
            Map<String, Long> table =
                    type == 'I' ? ints : type == 'J' ? longs : type == 'L' || type == '[' ? references : null;
            long offset = table == null ? Fields.ABSENT : Fields.find(owner, field.getKey());
            if (table != null && offset != Fields.ABSENT) {
                table.putIfAbsent(field.getKey(), offset);
            }
        }
    }

    private static long offset(Map<String, Long> table, String field) {
        Long offset = table.get(field);
        return offset == null ? Fields.ABSENT : offset;
    }

    private static int length(@Nullable Object array) {
        return array instanceof Object[] ? ((Object[]) array).length : UNKNOWN;
    }

    /** Whether its operations are counted only now and then. A queue that has its counts in fields is never gated. */
    public boolean isGated() {
        return Switch.isLight() && family.library.isEmpty();
    }
}
