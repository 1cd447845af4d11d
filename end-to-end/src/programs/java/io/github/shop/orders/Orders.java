package io.github.shop.orders;

import io.github.vendor.Client;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;

/** A consumer that is slow deep inside a library. */
public final class Orders {
    private static final BlockingQueue<Integer> ORDERS = new ArrayBlockingQueue<>(8);

    private Orders() {}

    public static void start() {
        Client.repeat("producer", () -> ORDERS.put(1));
        Client.repeat("consumer", () -> store(ORDERS.take()));
    }

    private static void store(int order) throws InterruptedException {
        Client.send(300 + order);
    }
}
