package dev.qtrace.agent.probe.control;

import java.util.Arrays;

/** Makes the next version of an array that threads read without a lock, and that is therefore replaced whole. */
public final class Copies {
    private Copies() {}

    public static <T> T[] with(T[] array, T last) {
        T[] grown = Arrays.copyOf(array, array.length + 1);
        grown[array.length] = last;
        return grown;
    }

    /** The array itself if it lacks that object. */
    public static <T> T[] without(T[] array, T unwanted) {
        for (int index = 0; index < array.length; index++) {
            if (array[index] == unwanted) {
                T[] rest = Arrays.copyOf(array, array.length - 1);
                System.arraycopy(array, index + 1, rest, index, rest.length - index);
                return rest;
            }
        }
        return array;
    }
}
