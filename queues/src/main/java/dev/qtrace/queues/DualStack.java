package dev.qtrace.queues;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * The line of an unfair {@link HandoffQueue}: a linked stack that is joined and served at its top.
 *
 * <p>A thread looks only at the top node. If that waits no longer, it pops it. If it is of the other kind, it serves it.
 * Otherwise it pushes its own node by a CAS on {@code head}. A node is pushed only onto an empty stack or onto a node of its
 * own kind, so all nodes are of one kind.
 *
 * <p>Nodes join only at the top, so a cancelled node further down is unlinked by one CAS on its predecessor. A race between
 * neighbours can link a finished node in again but never drops a waiting one, and whoever changes a link goes on to look at
 * the node that it now leads to.
 */
final class DualStack implements WaitingLine {
    private static final VarHandle HEAD = FieldHandles.find(MethodHandles.lookup(), "head", Waiter.class);

    private volatile @Nullable Waiter head;

    @Override
    public @Nullable Object meet(@Nullable Object offered, long nanos) {
        boolean producing = offered != null;
        Waiter self = null;
        while (true) {
            Waiter top = waitingTop();
            if (top != null && top.isProducer() != producing) {
                Object element = top.tryServe(offered);
                if (element != null) {
                    waitingTop();
                    return element;
                }
            } else if (nanos <= 0) {
                return null;
            } else {
                if (self == null) {
                    self = Waiter.offering(offered);
                }
                self.linkTo(top);
                if (casHead(top, self)) {
                    return waitInLine(self, offered, nanos);
                }
            }
        }
    }

    private @Nullable Object waitInLine(Waiter self, @Nullable Object offered, long nanos) {
        Object element = self.awaitPartner(offered, nanos, this);
        if (element == null) {
            unlinkFinished();
        }
        return element;
    }

    /** Pops the nodes that wait no longer, and returns the one that is then on top. */
    private @Nullable Waiter waitingTop() {
        Waiter top = head;
        while (top != null && !top.isWaiting()) {
            casHead(top, top.next);
            top = head;
        }
        return top;
    }

    private void unlinkFinished() {
        Waiter previous = waitingTop();
        while (previous != null) {
            Waiter node = previous.next;
            if (node == null || node.isWaiting()) {
                previous = node;
            } else {
                previous.casNext(node, node.next);
            }
        }
    }

    private boolean casHead(@Nullable Waiter expected, @Nullable Waiter node) {
        return HEAD.compareAndSet(this, expected, node);
    }
}
