package dev.qtrace.viewer.diagnose.signs;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.stacks.Code;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Blocker;
import java.util.List;
import java.util.stream.Stream;

/** What the bytecode shows of a blocker's use as a pool: who takes from it, and whether they give back. */
public final class Lending {
    private final Model model;
    private final List<Code> takes;
    private final List<Code> gives;

    public Lending(Model model, Blocker pool) {
        this.model = model;
        takes = pool.code("consumer");
        // A call that both takes and gives back keeps nothing.
        gives = pool.givingCode().stream()
                .filter(give -> give.returns()
                        || takes.stream().noneMatch(take -> take.frame().equals(give.frame())))
                .toList();
    }

    /** Some method gives back what it took. */
    boolean returns() {
        return gives.stream().anyMatch(Code::returns);
    }

    /** A job that is put back to be tried again looks the same, but then other code brings new ones, and not only at the start. */
    boolean onlyLends() {
        return gives.stream().anyMatch(give -> give.returns() && give.inFinally())
                || (returns()
                        && gives.stream()
                                .allMatch(give -> give.returns()
                                        || give.calls() == 0
                                        || give.frame().methodName().matches("main|<init>|<clinit>")));
    }

    /** The application's lines that take one and use it, as opposed to a pool's own methods, which hand it on. */
    public List<Frame> takers() {
        return takes.stream()
                .filter(take -> isUser(take)
                        && (take.calls() == 0
                                || takes.stream()
                                        .anyMatch(inner ->
                                                inner.frame().methodName().equals(take.op()) && !isUser(inner))))
                .map(Code::frame)
                .distinct()
                .toList();
    }

    /** Those of the takers that have no finally block, or try with resources, to give it back. */
    public List<Frame> unguarded() {
        return takers().stream()
                .filter(taker -> givesIn(taker).noneMatch(Code::inFinally))
                .toList();
    }

    private boolean isUser(Code take) {
        Frame frame = take.frame();
        boolean handsOn = givesIn(frame).findAny().isEmpty()
                && (ResourcePools.isBorrowing(frame)
                        || takes.stream()
                                .anyMatch(caller -> frame.methodName().equals(caller.op())
                                        && givesIn(caller.frame())
                                                .anyMatch(give -> give.returns() || !Idleness.isInMain(give.frame()))));
        return model.application().owns(frame) && !Idleness.isInMain(frame) && !handsOn;
    }

    private Stream<Code> givesIn(Frame method) {
        return gives.stream().filter(give -> give.frame().sameMethod(method));
    }
}
