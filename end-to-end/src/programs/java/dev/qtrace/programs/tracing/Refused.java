package dev.qtrace.programs.tracing;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** Each method makes one queue refuse ten offers, and deals with the elements in its own way. */
public final class Refused {
    private static final int OFFERS = 10;
    private static final List<Object> kept = new ArrayList<>();
    private static final Queue<Object> overflow = new LinkedBlockingQueue<>();

    private Refused() {}

    public static void main(String[] arguments) {
        atOnce();
        elsewhere();
        later();
        dropped();
        refusedEverywhere();
        broadcast();
        reused();
    }

    private static void atOnce() {
        Queue<Object> queue = fill(new ArrayBlockingQueue<>(1));
        for (int count = 0; count < OFFERS; count++) {
            Object element = new Object();
            queue.offer(element);
            queue.poll();
            queue.offer(element);
        }
    }

    private static void elsewhere() {
        Queue<Object> queue = fill(new ArrayBlockingQueue<>(1));
        overflow.add(new Object());
        for (int count = 0; count < OFFERS; count++) {
            Object element = new Object();
            if (!queue.offer(element)) {
                overflow.add(element);
            }
        }
    }

    private static void later() {
        Queue<Object> queue = fill(new ArrayBlockingQueue<>(1));
        List<Object> left = new ArrayList<>();
        for (int count = 0; count < OFFERS; count++) {
            left.add(new Object());
            queue.offer(left.get(count));
            overflow.add(new Object());
        }
        for (Object element : left) {
            queue.poll();
            queue.offer(element);
        }
    }

    private static void dropped() {
        Queue<Object> queue = fill(new ArrayBlockingQueue<>(1));
        for (int count = 0; count < OFFERS; count++) {
            queue.offer(new Object());
            overflow.add(new Object());
        }
    }

    private static void refusedEverywhere() {
        Queue<Object> queue = fill(new ArrayBlockingQueue<>(1));
        Queue<Object> spare = spare();
        for (int count = 0; count < OFFERS; count++) {
            Object element = new Object();
            queue.offer(element);
            spare.offer(element);
        }
    }

    private static void broadcast() {
        Queue<Object> slowSubscriber = keep(new ArrayBlockingQueue<>(1));
        for (int count = 0; count <= OFFERS; count++) {
            Object event = new Object();
            slowSubscriber.offer(event);
            overflow.add(event);
        }
    }

    private static void reused() {
        Queue<Object> queue = keep(new ArrayBlockingQueue<>(1));
        Object[] readings = {new Object(), new Object(), new Object()};
        for (int count = 0; count <= OFFERS; count++) {
            queue.offer(readings[count % readings.length]);
        }
        queue.poll();
        queue.offer(readings[2]);
    }

    private static Queue<Object> spare() {
        return fill(new ArrayBlockingQueue<>(1));
    }

    private static Queue<Object> fill(Queue<Object> queue) {
        queue.add(new Object());
        return keep(queue);
    }

    private static Queue<Object> keep(Queue<Object> queue) {
        kept.add(queue);
        return queue;
    }
}
