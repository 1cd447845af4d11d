package dev.qtrace.agent.survey.code;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;

/** Ways in which code reaches a queue or blocker. Nothing here is run. */
@SuppressWarnings("all")
final class Shapes {
    static class Fields {
        final BlockingQueue<Long> mine = new ArrayBlockingQueue<>(1);
        final BlockingQueue<Long> other = new ArrayBlockingQueue<>(1);
        BlockingQueue<Long> injected;

        void fill(long base, double share, boolean twice) throws InterruptedException {
            mine.put(twice ? base * 2 + (long) (share / 3) : -base << 1);
        }

        BlockingQueue<Long> getter() {
            return mine;
        }

        void throughGetterAndLocal() {
            BlockingQueue<Long> local = getter();
            try {
                other.take();
            } catch (InterruptedException e) {
                local.poll();
            }
        }

        void throughParameter(BlockingQueue<Long> queue) throws InterruptedException {
            queue.take();
        }

        void callsIt() throws InterruptedException {
            throughParameter(mine);
        }

        void callsThat() throws InterruptedException {
            callsIt();
        }

        void usesInjected() {
            injected.poll();
        }

        void withdraws(Long element) {
            mine.remove(element);
        }
    }

    static class Heir extends Fields {
        void inherited() {
            mine.offer(1L);
        }
    }

    static class Locals {
        void wire() throws InterruptedException {
            BlockingQueue<String> first = new ArrayBlockingQueue<>(1);
            BlockingQueue<String> second = new ArrayBlockingQueue<>(1);
            new Thread(() -> drainFirst(first)).start();
            new Thread(() -> drainSecond(second)).start();
            first.put("");
        }

        static void drainFirst(BlockingQueue<String> queue) {
            queue.poll();
        }

        static void drainSecond(BlockingQueue<String> queue) {
            queue.poll();
        }
    }

    static class Pools {
        final ExecutorService mine = Executors.newFixedThreadPool(1);
        final ExecutorService other = Executors.newFixedThreadPool(1);

        void submits() {
            mine.submit(() -> {});
        }

        void supplies() {
            CompletableFuture.supplyAsync(() -> 1, mine);
        }

        void elsewhere() {
            other.execute(() -> {});
            CompletableFuture.supplyAsync(() -> 1);
        }
    }

    static class Ring {
        final Object[] slots = new Object[4];
        int count;

        synchronized void put(Object item) throws InterruptedException {
            awaitRoom();
            slots[count++] = item;
            notifyAll();
        }

        private void awaitRoom() throws InterruptedException {
            wait();
        }

        synchronized Object take() throws InterruptedException {
            wait();
            return slots[--count];
        }

        synchronized void pause() throws InterruptedException {
            wait(10);
        }

        void unrelated(StringBuilder text) {
            text.notify();
        }
    }

    static class Turns {
        final ReentrantLock lock = new ReentrantLock();
        final Condition unrelated = lock.newCondition();
        final Deque<Condition> waiters = new ArrayDeque<>();

        void queueUp() throws InterruptedException {
            Condition turn = lock.newCondition();
            waiters.addLast(turn);
            turn.await();
        }

        void next() {
            waiters.peekFirst().signal();
        }

        void other() {
            unrelated.signal();
        }
    }

    static class Server {
        final CountDownLatch stopped = new CountDownLatch(1);

        void serve() throws InterruptedException {
            Runtime.getRuntime().addShutdownHook(new Thread() {
                @Override
                public void run() {
                    close();
                }
            });
            stopped.await();
        }

        void close() {
            stopped.countDown();
        }

        void abort() {
            stopped.countDown();
        }
    }
}
