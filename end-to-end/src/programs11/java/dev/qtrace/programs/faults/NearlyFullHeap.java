package dev.qtrace.programs.faults;

import java.io.IOException;
import java.lang.reflect.Array;
import java.util.Collections;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Makes a queue when the heap has room for small objects but not for a list of the JVM's 30,000 classes. An
 * empty line of input starts that, a second lets go of the heap and makes another queue, and a third ends it.
 */
public final class NearlyFullHeap {
    private static final int MOST_DIMENSIONS = 255;

    private static Queue<String> parcels;
    private static Queue<String> letters;

    private NearlyFullHeap() {}

    public static void main(String[] arguments) throws IOException {
        loadArraysOfNestedClasses(Collections.class, CompletableFuture.class, ConcurrentHashMap.class);
        System.out.println("ready");
        System.in.read();

        Ballast.fillHeapExcept(96 << 10);
        parcels = new ArrayBlockingQueue<>(7);
        parcels.add("parcel");
        System.in.read();

        Ballast.drop();
        System.gc();
        parcels.add("parcel");
        letters = new ArrayBlockingQueue<>(8);
        letters.add("letter");
        System.in.read();
    }

    private static void loadArraysOfNestedClasses(Class<?>... owners) {
        for (Class<?> owner : owners) {
            for (Class<?> nested : owner.getDeclaredClasses()) {
                Array.newInstance(nested, new int[MOST_DIMENSIONS]);
            }
        }
    }
}
