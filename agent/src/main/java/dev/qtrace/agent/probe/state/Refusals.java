package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.control.WrittenBy;
import dev.qtrace.agent.probe.control.WrittenBy.Writer;
import org.jspecify.annotations.Nullable;

/**
 * The elements that queues have lately refused one thread, by identity hash. One that the thread then gets into a
 * queue, the same or another, was not lost.
 *
 * <p>That does not hold where the thread inserts the same objects over and over, or each into several queues. So an
 * element is remembered for a while after it got in, to see whether it comes again.
 */
@WrittenBy(Writer.ITS_THREAD)
public final class Refusals {
    private static final int MOST = 16;
    private static final int INSERTS_FOLLOWED = 64;

    /** The oldest comes first. */
    private final Refusal[] refusals = new Refusal[MOST];

    private int size;

    private int insertsLeft;

    public Refusals() {
        for (int index = 0; index < MOST; index++) {
            refusals[index] = new Refusal();
        }
    }

    public void add(QueueUse use, int element) {
        insertsLeft = INSERTS_FOLLOWED;
        Refusal refusal = find(use, element);
        if (refusal == null) {
            if (size == MOST) {
                remove(0);
            }
            refusal = refusals[size++];
            refusal.use = use;
            refusal.element = element;
            refusal.failures = 0;
            refusal.diverted = false;
        }
        refusal.failures++;
    }

    /** The last failure has been counted as retried, since the retry came at once. */
    public void withdraw(QueueUse use, int element) {
        for (int index = size - 1; index >= 0; index--) {
            Refusal refusal = refusals[index];
            if (refusal.use == use && refusal.element == element && --refusal.failures <= 0) {
                remove(index);
            }
        }
    }

    /** Counts an insert. False once there is nothing left to look out for. */
    public boolean follows() {
        size = --insertsLeft < 0 ? 0 : size;
        return size > 0;
    }

    /** Whether this insert, if it succeeds, makes good a failure. */
    public boolean awaits(QueueUse use, int element) {
        boolean awaited = false;
        for (int index = 0; index < size; index++) {
            Refusal refusal = refusals[index];
            if (refusal.element == element) {
                use.reusesElements |= refusal.use == use && refusal.failures == 0 && !refusal.diverted;
                awaited |= refusal.isMadeGoodBy(use);
            }
        }
        return awaited;
    }

    public void accepted(QueueUse use, int element) {
        for (int index = 0; index < size; index++) {
            Refusal refusal = refusals[index];
            if (refusal.element == element && refusal.isMadeGoodBy(use)) {
                refusal.use.counts[Counts.RETRIED_OFFERS] += refusal.failures;
                refusal.failures = 0;
                refusal.diverted = refusal.use != use;
            }
        }
    }

    /** The element goes into several queues, so those that refused it are left without. */
    public void fannedOut(int element) {
        for (int index = 0; index < size; index++) {
            refusals[index].use.fansOut |= refusals[index].element == element;
        }
    }

    private @Nullable Refusal find(QueueUse use, int element) {
        for (int index = size - 1; index >= 0; index--) {
            if (refusals[index].element == element && refusals[index].use == use) {
                return refusals[index];
            }
        }
        return null;
    }

    private void remove(int index) {
        Refusal spare = refusals[index];
        System.arraycopy(refusals, index + 1, refusals, index, --size - index);
        refusals[size] = spare;
    }

    @WrittenBy(Writer.ITS_THREAD)
    private static final class Refusal {
        QueueUse use = QueueUse.NONE;

        int element;

        /** Those not yet counted as retried. */
        int failures;

        /** It went into another queue, from which it may well come back. */
        boolean diverted;

        boolean isMadeGoodBy(QueueUse other) {
            return failures > 0 && !use.reusesElements && (other == use || !use.fansOut);
        }
    }
}
