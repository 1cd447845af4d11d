package dev.qtrace.agent.instrument.rewrite;

import dev.qtrace.agent.instrument.plan.MethodShape;
import dev.qtrace.agent.instrument.plan.OperationKind;
import dev.qtrace.agent.instrument.plan.Plan;
import dev.qtrace.agent.instrument.plan.Vocabulary;
import dev.qtrace.agent.probe.QueueProbes;
import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.Operations;
import net.bytebuddy.jar.asm.Label;
import net.bytebuddy.jar.asm.Opcodes;

/** Surrounds a queue method with its entry probe and an exit probe for each way out. */
final class OperationRewriter extends GuardedReturns {
    private static final String USE = ProbeCalls.USE;
    private static final String OBJECT = ProbeCalls.OBJECT;

    private final Plan plan;
    private final OperationKind kind;
    private final Label body = new Label();

    OperationRewriter(AddedLocals locals, MethodShape method, Plan plan, OperationKind kind) {
        super(locals, method);
        this.plan = plan;
        this.kind = kind;
    }

    @Override
    public void visitCode() {
        super.visitCode();
        if (kind.takesElement() && method.firstObjectArgument() >= 0) {
            locals.visitVarInsn(Opcodes.ALOAD, method.firstObjectArgument());
            locals.define(locals.element, "java/lang/Object");
        }
        if (kind.countsElements()) {
            if (kind.isToldTheCount() && method.descriptor.startsWith("(I")) {
                locals.visitVarInsn(Opcodes.ILOAD, 1);
            } else {
                ProbeCalls.push(locals, kind.isToldTheCount() ? 1 : 0);
            }
            locals.define(locals.counter, Opcodes.INTEGER);
        }
        ProbeCalls.loadQueue(locals, plan);
        String name = plan.vocabulary == Vocabulary.ITERATOR ? "iterator.".concat(method.name) : method.name;
        ProbeCalls.push(locals, Operations.register(name, kind.role));
        if (kind.takesElement() || kind == OperationKind.CLAIM) {
            loadElement();
            probe("enterInsert", "(" + OBJECT + "I" + OBJECT + ")" + USE);
        } else {
            probe("enter", "(" + OBJECT + "I)" + USE);
        }
        locals.define(locals.use, ProbeCalls.USE_CLASS);
        locals.visitLabel(body);
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean onInterface) {
        boolean handsOver = kind == OperationKind.DRAIN
                && onInterface
                && descriptor.startsWith("(" + OBJECT + ")")
                && (name.equals("add") || name.equals("accept"));
        if (handsOver) {
            locals.visitInsn(Opcodes.DUP);
            loadUse();
            locals.visitVarInsn(Opcodes.ILOAD, locals.counter);
            probe("handing", "(" + OBJECT + USE + "I)V");
        }
        super.visitMethodInsn(opcode, owner, name, descriptor, onInterface);
        if (handsOver || (kind == OperationKind.ADD_ALL && isIteratorNext(owner, name))) {
            locals.visitIincInsn(locals.counter, 1);
        }
    }

    @Override
    void probeReturn() {
        switch (kind) {
            case OFFER:
            case OFFER_WITH_CODE:
            case PUT:
                if (kind == OperationKind.PUT) {
                    locals.visitInsn(Opcodes.ICONST_1);
                } else {
                    loadResult();
                }
                loadUse();
                loadElement();
                if (kind == OperationKind.OFFER_WITH_CODE) {
                    probe("offeredWithCode", "(I" + USE + OBJECT + ")V");
                } else {
                    probe("offered", "(Z" + USE + OBJECT + ")V");
                }
                return;
            case ADD_ALL:
            case CLAIM:
                locals.visitVarInsn(Opcodes.ILOAD, locals.counter);
                probeWithUse("insertedMany", "I");
                return;
            case ACQUIRE:
                if (method.descriptor.endsWith("Z")) {
                    loadResult();
                } else {
                    locals.visitInsn(Opcodes.ICONST_1);
                }
                probePermits("acquired", "(ZI");
                return;
            case RELEASE:
                probePermits("released", "(I");
                return;
            case TAKE_VALUE:
                locals.visitInsn(Opcodes.ICONST_1);
                probeWithUse("drained", "I");
                return;
            case FILL:
                probeResult("supplied", "I");
                return;
            case POLL:
                probeResult("polled", OBJECT);
                return;
            case DRAIN:
                probeResult("drained", "I");
                return;
            case REMOVE:
                probeResult("removed", "Z");
                return;
            case REMOVE_CURRENT:
                locals.visitInsn(Opcodes.ICONST_1);
                probeWithUse("removed", "Z");
                return;
            case SECOND_TRY:
                probeResult("triedAgain", "Z");
                return;
            case IS_EMPTY:
                probeResult("checked", "Z");
                return;
            case PEEK:
                probeResult("peeked", OBJECT);
                return;
            case PURGE:
                probeWithUse("purged", "");
                return;
            case SIZE:
                observed(Counts.SIZE_CALLS);
                return;
            case REMAINING_CAPACITY:
                observed(Counts.CAPACITY_CHECKS);
                return;
            case AWAIT_ELEMENTS:
                observed(QueueProbes.NO_COUNTER);
                return;
            case OTHER:
                probeWithUse("scanned", "");
                return;
        }
    }

    @Override
    void repair() {
        if (!plan.seesState) {
            return;
        }
        loadUse();
        locals.visitInsn(Opcodes.LCONST_0);
        locals.visitFieldInsn(Opcodes.PUTFIELD, ProbeCalls.USE_CLASS, "calls", "J");
    }

    /** Adds the handler for exceptions from the method's own code. It is last in the table, so it sees those that escape. */
    @Override
    public void visitMaxs(int maxStack, int maxLocals) {
        Label thrown = new Label();
        Label probeStart = new Label();
        Label probeEnd = new Label();
        Label probeFailed = new Label();
        locals.visitTryCatchBlock(body, thrown, thrown, null);
        locals.visitTryCatchBlock(probeStart, probeEnd, probeFailed, null);

        locals.handler(thrown, null);
        locals.visitVarInsn(Opcodes.ASTORE, locals.result);
        locals.visitLabel(probeStart);
        locals.visitVarInsn(Opcodes.ALOAD, locals.result);
        loadUse();
        loadElement();
        ProbeCalls.push(locals, kind.role);
        if (kind == OperationKind.DRAIN) {
            locals.visitVarInsn(Opcodes.ILOAD, locals.counter);
        } else {
            locals.visitInsn(Opcodes.ICONST_0);
        }
        probe("threw", "(" + ProbeCalls.THROWABLE + USE + OBJECT + "II)V");
        locals.visitLabel(probeEnd);
        rethrow();

        locals.handler(probeFailed, "java/lang/Throwable");
        locals.visitInsn(Opcodes.POP);
        repair();
        rethrow();
        super.visitMaxs(maxStack, maxLocals);
    }

    private void rethrow() {
        locals.visitVarInsn(Opcodes.ALOAD, locals.result);
        locals.visitInsn(Opcodes.ATHROW);
    }

    private void observed(int counter) {
        loadUse();
        ProbeCalls.push(locals, counter);
        probe("observed", "(" + USE + "I)V");
    }

    private void probePermits(String probe, String start) {
        locals.visitVarInsn(Opcodes.ILOAD, locals.counter);
        loadUse();
        ProbeCalls.call(locals, "PermitProbes", probe, start + USE + ")V");
    }

    private void probeResult(String probe, String resultDescriptor) {
        loadResult();
        probeWithUse(probe, resultDescriptor);
    }

    private void probeWithUse(String probe, String firstArgument) {
        loadUse();
        probe(probe, "(" + firstArgument + USE + ")V");
    }

    private void probe(String probe, String descriptor) {
        ProbeCalls.call(locals, "QueueProbes", probe, descriptor);
    }

    private void loadUse() {
        locals.visitVarInsn(Opcodes.ALOAD, locals.use);
    }

    private void loadElement() {
        if (locals.isDefined(locals.element)) {
            locals.visitVarInsn(Opcodes.ALOAD, locals.element);
        } else {
            locals.visitInsn(Opcodes.ACONST_NULL);
        }
    }
}
