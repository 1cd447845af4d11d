package dev.qtrace.agent.probe.state;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.agent.boot.WithProbes;
import dev.qtrace.agent.probe.catalog.Operations;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(WithProbes.class)
class LoansTest {
    private final Box box = new Box();
    private QueueState pool;
    private QueueUse use;
    private Loans.Loan kept;

    @BeforeEach
    void keepOneElement() {
        Box.declare();
        pool = QueueTable.forUse(box);
        use = new QueueUse(ThreadTable.admit(pool, Operations.REMOVES), pool, false);
        Loans.taken(use, new Object());
        kept = pool.loans.slots.get(0);
    }

    @Test
    void aLoanOutlastsTheCredit() {
        borrow(4 * Loans.FIRST_CREDIT);

        assertThat(pool.lending).isTrue();
        assertThat(pool.loans).isNotNull();
        assertThat(kept.returned).isFalse();
    }

    @Test
    void aBurstEndsTheFollowingWithoutTheRecorderAndAccusesNobody() {
        borrow(2000);

        assertThat(pool.loans).isNull();
        assertThat(kept.returned).isTrue();
    }

    private void borrow(int times) {
        Object element = new Object();
        for (int time = 0; time < times && pool.loans != null; time++) {
            if (pool.loanCredit > 0) {
                Loans.taken(use, element);
            }
            pool.loans.returned(use, element);
        }
    }
}
