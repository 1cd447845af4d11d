package dev.qtrace.programs.commands;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;

/** Passes one element through a queue, and ends. */
public final class Brief {
    private Brief() {}

    public static void main(String[] arguments) throws InterruptedException {
        BlockingQueue<String> orders = new ArrayBlockingQueue<>(1);
        orders.put("one");
        System.out.println(orders.take());
    }
}
