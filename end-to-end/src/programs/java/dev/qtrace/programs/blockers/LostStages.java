package dev.qtrace.programs.blockers;

import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/** At each cue: futures that fail or hang with no thread waiting; a collection; and the end of one hang. */
@SuppressWarnings("FutureReturnValueIgnored") // That is the fault which it stages.
public final class LostStages {
    private static final CompletableFuture<String> DONE = CompletableFuture.completedFuture("");

    private LostStages() {}

    public static void main(String[] args) throws Exception {
        Stage stage = new Stage(false);
        CompletableFuture<String> late = new CompletableFuture<>();
        CompletableFuture<?>[] lost = new CompletableFuture<?>[3];
        System.out.println("ready");
        stage.awaitCue();
        stage.start("joiner", () -> new CompletableFuture<>().join());
        stage.start("late", () -> late.thenRun(() -> {}));
        stage.start("lost", () -> {
            for (int index = 0; index < lost.length; index++) {
                lost[index] = new CompletableFuture<>();
                lost[index].thenRun(() -> {});
            }
        });
        stage.start("callback", () -> DONE.whenComplete((value, error) -> fail()));
        stage.start("chain", () -> DONE.thenApply(value -> fail()).thenApply(String::trim));
        stage.start("task", () -> new FutureTask<>(LostStages::fail).run());
        stage.start(
                "handled",
                () -> DONE.thenApply(value -> fail()).thenApply(String::trim).exceptionally(error -> ""));
        stage.start("joined", LostStages::join);
        stage.start("got", LostStages::get);

        stage.awaitCue();
        Arrays.fill(lost, null);
        System.gc();
        late.complete("");
        stage.awaitCue();
    }

    private static String fail() {
        throw new IllegalStateException("the application's data");
    }

    private static void join() {
        try {
            DONE.thenApply(value -> fail()).join();
        } catch (CompletionException expected) {
            return;
        }
    }

    private static void get() throws InterruptedException {
        FutureTask<String> task = new FutureTask<>(LostStages::fail);
        task.run();
        try {
            task.get();
        } catch (ExecutionException expected) {
            return;
        }
    }
}
