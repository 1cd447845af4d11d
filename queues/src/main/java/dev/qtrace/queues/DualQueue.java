package dev.qtrace.queues;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * The line of a fair {@link HandoffQueue}: a linked list that is joined at its end and served from its front.
 *
 * <p>{@code head} is a node that has been served, and every waiting node comes after it. A thread walks towards the end,
 * and tries to serve each node of the other kind. It joins, by a CAS on the last node's link, only after it has seen that
 * none of them is waiting, which is why the waiting nodes are all of one kind. For the same reason nobody of the other kind
 * waits in front of a node of its own kind, so it may start from {@code tail} if that is one. The tail is only a hint.
 * Whoever serves a node makes it the head, and links the old head to itself, which sends others back to the new one.
 *
 * <p>To unlink a cancelled node is unsafe while someone may change its link, as a thread that joins behind the last node
 * does. So, as in Harris's list, the node is first <em>sealed</em>: a CAS puts a {@link Waiter.Seal} between it and its
 * successor, after which every CAS on its link fails. A thread that meets a seal finishes the unlinking itself.
 */
final class DualQueue implements WaitingLine {
    private static final VarHandle HEAD = FieldHandles.find(MethodHandles.lookup(), "head", Waiter.class);
    private static final VarHandle TAIL = FieldHandles.find(MethodHandles.lookup(), "tail", Waiter.class);

    private volatile Waiter head = Waiter.dummy();
    private volatile Waiter tail = head;

    @Override
    public @Nullable Object meet(@Nullable Object offered, long nanos) {
        boolean producing = offered != null;
        Waiter self = null;
        Waiter front = head;
        Waiter hint = tail;
        Waiter node = hint.isProducer() == producing ? hint : front;
        while (true) {
            Waiter next = node.next;
            if (next == null) {
                if (nanos <= 0) {
                    return null;
                }
                if (self == null) {
                    self = Waiter.offering(offered);
                }
                if (node.casNext(null, self)) {
                    return waitInLine(self, offered, nanos);
                }
            } else if (next == node || next instanceof Waiter.Seal) {
                if (next != node) {
                    unlink(node);
                }
                front = head;
                node = front;
            } else {
                Object element = next.isProducer() == producing ? null : next.tryServe(offered);
                if (element != null) {
                    // If this fails, the head lags behind served nodes until the next hand-off.
                    if (casHead(front, next)) {
                        front.linkTo(front);
                    }
                    return element;
                }
                node = next;
            }
        }
    }

    private @Nullable Object waitInLine(Waiter self, @Nullable Object offered, long nanos) {
        TAIL.setRelease(this, self);
        Object element = self.awaitPartner(offered, nanos, this);
        if (element == null) {
            unlink(self);
            if (tail == self) {
                casTail(self, head);
            }
        }
        return element;
    }

    /** Unlinks a cancelled node, and any others in front of it. */
    private void unlink(Waiter cancelled) {
        Waiter previous = head;
        for (Waiter node = previous.next; node != null; node = previous.next) {
            if (node == previous || node instanceof Waiter.Seal) {
                previous = head;
            } else if (!node.isCancelled()) {
                previous = node;
            } else if (previous.casNext(node, seal(node).next) && node == cancelled) {
                return;
            }
        }
    }

    private Waiter seal(Waiter cancelled) {
        while (true) {
            Waiter next = cancelled.next;
            if (next instanceof Waiter.Seal) {
                return next;
            }
            cancelled.casNext(next, new Waiter.Seal(next));
        }
    }

    private boolean casHead(Waiter expected, Waiter node) {
        return HEAD.compareAndSet(this, expected, node);
    }

    private boolean casTail(Waiter expected, Waiter node) {
        return TAIL.compareAndSet(this, expected, node);
    }
}
