package io.github.shop.launch;

import io.github.shop.orders.Orders;

/** Starts an application that is packed into several jars. Its packages look like its library's on purpose. */
public final class Shop {
    private Shop() {}

    public static void main(String[] args) throws Exception {
        Orders.start();
        System.in.read();
        System.exit(0);
    }
}
