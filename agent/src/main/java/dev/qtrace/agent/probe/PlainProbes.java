package dev.qtrace.agent.probe;

import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.jvm.Hot;
import dev.qtrace.agent.probe.plain.Growth;
import dev.qtrace.agent.probe.plain.WatchedCollection;
import org.jspecify.annotations.Nullable;

/**
 * Called on entry to the methods through which elements enter and leave the JDK's plain collections. Class loading uses
 * those, so nothing that is reached from here may load a class, take a lock or use a collection.
 */
public final class PlainProbes {
    private PlainProbes() {}

    @Hot
    public static void adding(Object collection, @Nullable Object element, int size) {
        if (!Switch.isOpen()) {
            return;
        }

        if ((size & (Growth.STEP - 1)) == 0 && size != 0) {
            Growth.passing(collection, size);
        }
        if (size >= WatchedCollection.floor) {
            WatchedCollection.used(collection, Operations.INSERTS, element);
        }
    }

    @Hot
    public static void removing(Object collection, int size) {
        if (Switch.isOpen() && size >= WatchedCollection.floor) {
            WatchedCollection.used(collection, Operations.REMOVES, null);
        }
    }

    @Hot
    public static void addingToRing(Object collection, @Nullable Object element, Object ring, int head, int tail) {
        if (isWanted()) {
            adding(collection, element, sizeOfRing(ring, head, tail));
        }
    }

    @Hot
    public static void addingToHeap(Object collection, @Nullable Object element, int size) {
        if (isWanted()) {
            adding(collection, element, size);
        }
    }

    /** A collection is about to copy its array into a longer one. */
    public static void growing(Object collection, Object array) {
        if (Switch.isLight()) {
            Growth.passing(collection, ((Object[]) array).length);
        }
    }

    /** With {@code detail=light}, a collection that has an array is found as that grows, so its inserts matter only once one is watched. */
    @Hot
    private static boolean isWanted() {
        return Switch.isLight() ? WatchedCollection.floor != WatchedCollection.NONE_WATCHED : Switch.isOpen();
    }

    @Hot
    public static void removingFromRing(Object collection, Object ring, int head, int tail) {
        if (Switch.isOpen() && WatchedCollection.floor != WatchedCollection.NONE_WATCHED) {
            removing(collection, sizeOfRing(ring, head, tail));
        }
    }

    @Hot
    public static int sizeOfRing(Object ring, int head, int tail) {
        return tail >= head ? tail - head : tail - head + ((Object[]) ring).length;
    }
}
