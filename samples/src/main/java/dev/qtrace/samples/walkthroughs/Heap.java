package dev.qtrace.samples.walkthroughs;

import dev.qtrace.queues.PriorityHeapQueue;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;

/** A heap of two slots grows, outside its lock, and gives its elements back smallest first. */
final class Heap {
    private Heap() {}

    static void play() {
        Queue<Integer> heap = new PriorityHeapQueue<>(2);
        List<Integer> offered = List.of(2, 4, 6, 1);
        offered.forEach(heap::offer);
        System.out.println("array: " + List.of(heap.toArray()));
        List<Integer> polled = new ArrayList<>();
        while (polled.size() < offered.size()) {
            polled.add(heap.poll());
        }
        System.out.println("polled: " + polled);
    }
}
