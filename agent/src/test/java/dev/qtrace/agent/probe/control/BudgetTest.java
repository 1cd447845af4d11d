package dev.qtrace.agent.probe.control;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class BudgetTest {
    @Test
    void keepsFractionsOfATokenFromOneRefillToTheNext() {
        Budget budget = new Budget(10, 2);
        budget.spend(10);
        assertThat(budget.take()).isFalse();

        for (int tick = 0; tick < 41; tick++) {
            Budget.advanceClock(50_000_000);
        }

        assertThat(budget.available()).isEqualTo(4);
    }

    @Test
    void neverSavesMoreThanItsBurst() {
        Budget budget = new Budget(10, 1000);
        budget.spend(25);

        Budget.advanceClock(Long.MAX_VALUE >> 16);

        assertThat(budget.available()).isEqualTo(10);
    }
}
