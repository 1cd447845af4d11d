package dev.qtrace.programs.tracing;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.DelayQueue;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.SynchronousQueue;

/** The JDK's queues and subclasses of them. Tests tell the queues apart by the method that creates each. */
final class JdkQueues {
    private JdkQueues() {}

    static Subject arrayBlocking() {
        return Subject.of(new ArrayBlockingQueue<>(16));
    }

    static Subject fairArrayBlocking() {
        return Subject.of(new ArrayBlockingQueue<>(1, true));
    }

    static Subject linkedBlocking() {
        return Subject.of(new LinkedBlockingQueue<>(16));
    }

    static Subject linkedBlockingDeque() {
        return Subject.of(new LinkedBlockingDeque<>(16));
    }

    static Subject priorityBlocking() {
        return Subject.of(new PriorityBlockingQueue<>(2));
    }

    static Subject delay() {
        return Subject.of(new DelayQueue<>());
    }

    static Subject synchronous() {
        return Subject.of(new SynchronousQueue<>());
    }

    static Subject fairSynchronous() {
        return Subject.of(new SynchronousQueue<>(true));
    }

    static Subject linkedTransfer() {
        return Subject.of(new LinkedTransferQueue<>()).searching(null);
    }

    static Subject concurrentLinked() {
        return Subject.of(new ConcurrentLinkedQueue<>());
    }

    static Subject concurrentLinkedDeque() {
        return Subject.of(new ConcurrentLinkedDeque<>());
    }

    static Subject copiedArrayBlocking() {
        return Subject.of(new ArrayBlockingQueue<>(16, false, three())).createdWith(3);
    }

    static Subject copiedLinkedBlocking() {
        return Subject.of(new LinkedBlockingQueue<>(three())).createdWith(3);
    }

    static Subject copiedLinkedBlockingDeque() {
        return Subject.of(new LinkedBlockingDeque<>(three())).createdWith(3);
    }

    static Subject copiedPriorityBlocking() {
        return Subject.of(new PriorityBlockingQueue<>(three())).createdWith(3);
    }

    static Subject copiedDelay() {
        return Subject.of(new DelayQueue<>(three())).createdWith(3);
    }

    static Subject copiedLinkedTransfer() {
        return Subject.of(new LinkedTransferQueue<>(three())).createdWith(3);
    }

    static Subject copiedConcurrentLinked() {
        return Subject.of(new ConcurrentLinkedQueue<>(three())).createdWith(3);
    }

    static Subject copiedConcurrentLinkedDeque() {
        return Subject.of(new ConcurrentLinkedDeque<>(three())).createdWith(3);
    }

    static Subject plainSubclass() {
        return Subject.of(new Inbox());
    }

    static Subject overridingSubclass() {
        return Subject.of(new ForwardingInbox());
    }

    static List<Item> three() {
        return Arrays.asList(new Item(), new Item(), new Item());
    }

    private static final class Inbox extends ArrayBlockingQueue<Item> {
        private static final long serialVersionUID = 1;

        Inbox() {
            super(16);
        }
    }

    /** Reaches its superclass both directly and by way of other public methods. */
    private static final class ForwardingInbox extends LinkedBlockingQueue<Item> {
        private static final long serialVersionUID = 1;

        ForwardingInbox() {
            super(16);
        }

        @Override
        public boolean offer(Item item) {
            return super.offer(item);
        }

        @Override
        public Item take() throws InterruptedException {
            return super.take();
        }

        @Override
        public Item remove() {
            return poll();
        }
    }
}
