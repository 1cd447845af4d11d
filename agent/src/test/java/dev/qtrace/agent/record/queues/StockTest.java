package dev.qtrace.agent.record.queues;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class StockTest {
    private final Stock stock = new Stock();

    @Test
    void whatAPurgeRemovedIsFoundOnce() {
        stock.count(100, 10);

        assertThat(missingAt(30, true, true)).isEqualTo(60);
        assertThat(stock.takeMissing()).isZero();
    }

    @Test
    void aQueueThatNobodyPurgedMissesNothing() {
        stock.count(100, 10);

        assertThat(missingAt(30, true, false)).isZero();
    }

    @Test
    void trafficDuringAMeasurementIsNotTakenForAPurge() {
        stock.count(100, 0);
        stock.asking();
        stock.count(50, 80);
        stock.measured(20, true, true);

        assertThat(stock.takeMissing()).isZero();
    }

    @Test
    void whatWasThereBeforeAnAttachCanBePurgedToo() {
        stock.count(5, 0);
        assertThat(missingAt(505, false, false)).isZero();

        assertThat(missingAt(0, false, true)).isEqualTo(505);
    }

    private long missingAt(long depth, boolean startedEmpty, boolean purged) {
        stock.asking();
        stock.measured(depth, startedEmpty, purged);
        return stock.takeMissing();
    }
}
