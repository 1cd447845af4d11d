package dev.qtrace.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

class FailuresTest {
    @Test
    void aTimeoutKeepsItsTypeStackCauseAndSuppressed() {
        Throwable timeout = new TimeoutException("late").initCause(new IllegalStateException());
        timeout.addSuppressed(new InterruptedException());

        Throwable longer = Failures.with(timeout, "why");

        assertThat(longer).isExactlyInstanceOf(TimeoutException.class).hasMessage("late\n\nwhy\n");
        assertThat(longer.getCause()).isSameAs(timeout.getCause());
        assertThat(longer.getStackTrace()).isEqualTo(timeout.getStackTrace());
        assertThat(longer.getSuppressed()).isEqualTo(timeout.getSuppressed());
    }

    @Test
    void aPreemptiveAssertionIsATimeout() {
        Throwable failure = catchThrowable(
                () -> assertTimeoutPreemptively(Duration.ofMillis(1), () -> new CountDownLatch(1).await()));

        assertThat(Failures.isTimeout(failure)).isTrue();
        assertThat(Failures.with(failure, "why")).hasSameClassAs(failure).hasMessageContainingAll("timed out", "why");
        assertThat(Failures.isTimeout(new AssertionError(failure.getMessage())))
                .as("as JUnit 5.5 throws it")
                .isTrue();
        assertThat(Failures.isTimeout(new AssertionError("timeout"))).isFalse();
    }

    @Test
    void oneThatCannotBeMadeAnewGetsTheTextAttached() {
        class OwnTimeout extends Exception {}
        Throwable failure = new OwnTimeout();

        assertThat(Failures.with(failure, "why")).isSameAs(failure);
        assertThat(failure.getSuppressed()).extracting(Throwable::getMessage).containsExactly("why");
    }
}
