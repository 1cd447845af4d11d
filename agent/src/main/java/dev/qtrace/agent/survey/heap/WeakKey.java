package dev.qtrace.agent.survey.heap;

import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * A key that does not keep its object alive and calls no method of it. Its map lasts for one survey, so the entry of an object
 * that has been collected just stays.
 */
final class WeakKey extends WeakReference<Object> {
    private final int hash;

    WeakKey(Object object) {
        super(object);
        hash = System.identityHashCode(object);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof WeakKey && ((WeakKey) other).hash == hash && ((WeakKey) other).get() == get();
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
