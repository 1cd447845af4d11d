package dev.qtrace.agent.record.jvm;

import dev.qtrace.agent.probe.PlainProbes;
import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.jvm.JdkField;
import java.util.ArrayDeque;
import java.util.LinkedList;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** One of the JDK's plain collections. Its size is read from fields, since a subclass's method could take a lock. */
public final class PlainKind {

    private static final PlainKind[] KINDS = {
        new PlainKind(
                ArrayDeque.class, Family.Order.DEQUE, JdkField.DEQUE_RING, JdkField.DEQUE_HEAD, JdkField.DEQUE_TAIL),
        new PlainKind(LinkedList.class, Family.Order.DEQUE, JdkField.LIST_SIZE),
        new PlainKind(PriorityQueue.class, Family.Order.PRIORITY, JdkField.HEAP_SIZE),
    };

    public final Class<?> type;
    public final Family.Order order;

    /** Those that tell its size. */
    private final JdkField[] fields;

    private PlainKind(Class<?> type, Family.Order order, JdkField... fields) {
        this.type = type;
        this.order = order;
        this.fields = fields;
    }

    /** 0 for any other object. */
    public static int depthOf(Object collection) {
        PlainKind kind = of(collection);
        return kind == null ? 0 : kind.sizeOf(collection);
    }

    /** Null for any other object, and where this JVM's class has another shape. */
    public static @Nullable PlainKind of(@Nullable Object collection) {
        for (PlainKind kind : KINDS) {
            boolean readable = true;
            for (JdkField field : kind.fields) {
                readable &= field.isIn(collection);
            }
            if (readable) {
                return kind;
            }
        }
        return null;
    }

    /** {@code collection} must be of this kind. */
    public int sizeOf(Object collection) {
        // A ring's ends can move between the two reads, which makes it look nearly full. That is rare, so read twice.
        return type == ArrayDeque.class
                ? Math.max(Math.min(sizeOfRing(collection), sizeOfRing(collection)), 0)
                : Math.max(fields[0].intOf(collection), 0);
    }

    /** The method that the application called: the outermost of the collection's own at the top of a stack. */
    public String operationIn(StackTraceElement[] stack, String otherwise) {
        String operation = otherwise;
        for (StackTraceElement frame : stack) {
            String owner = frame.getClassName();
            if (!owner.startsWith(type.getName()) && !owner.startsWith("java.util.Abstract")) {
                break;
            }
            operation = owner.indexOf('$') < 0 ? frame.getMethodName() : "iterator." + frame.getMethodName();
        }
        return operation;
    }

    private static int sizeOfRing(Object deque) {
        int head = JdkField.DEQUE_HEAD.intOf(deque);
        int tail = JdkField.DEQUE_TAIL.intOf(deque);
        Object ring = JdkField.DEQUE_RING.of(deque);
        return ring == null ? 0 : PlainProbes.sizeOfRing(ring, head, tail);
    }
}
