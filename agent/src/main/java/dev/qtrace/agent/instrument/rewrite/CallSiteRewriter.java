package dev.qtrace.agent.instrument.rewrite;

import dev.qtrace.agent.instrument.plan.CallSite;
import dev.qtrace.agent.instrument.plan.MethodShape;
import dev.qtrace.agent.instrument.plan.Plan;
import dev.qtrace.agent.probe.catalog.CasSite;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Sends a method's lock, await, signal and park calls through the probes, and counts the results of its CASes. */
final class CallSiteRewriter extends MethodVisitor {
    private static final String OBJECT = ProbeCalls.OBJECT;

    private final AddedLocals locals;
    private final MethodShape method;
    private final Plan plan;
    private final boolean steps;
    private int line;

    /** The handle or offset that was last loaded, which names the field of the next CAS. */
    private String handle = "";

    CallSiteRewriter(MethodVisitor next, AddedLocals locals, MethodShape method, Plan plan, boolean steps) {
        super(Opcodes.ASM9, next);
        this.locals = locals;
        this.method = method;
        this.plan = plan;
        this.steps = steps;
    }

    @Override
    public void visitCode() {
        super.visitCode();
        if (method.hasCas) {
            if (locals.isDefined(locals.use)) {
                locals.visitVarInsn(Opcodes.ALOAD, locals.use);
                ProbeCalls.call(locals, "CasProbes.cells", "(" + ProbeCalls.USE + ")[I");
            } else {
                ProbeCalls.call(locals, "CasProbes.cells", "()[I");
            }
            locals.define(locals.cells, "[I");
        }
    }

    @Override
    public void visitLineNumber(int number, Label start) {
        line = number;
        super.visitLineNumber(number, start);
    }

    @Override
    public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
        if (opcode == Opcodes.GETSTATIC
                && (descriptor.endsWith("VarHandle;") || descriptor.endsWith("Updater;") || descriptor.equals("J"))) {
            handle = name;
        }
        super.visitFieldInsn(opcode, owner, name, descriptor);
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean onInterface) {
        CallSite site = CallSite.of(opcode, owner, name, descriptor);
        boolean locks = site == CallSite.LOCK || (site == CallSite.LOCK_STEP && steps);
        if (site != null
                && (locks ? plan.ancestry.isLock(owner) : site != CallSite.LOCK_STEP && !site.probes.isEmpty())) {
            String probe = site == CallSite.MONITOR ? name.concat("On") : name;
            ProbeCalls.call(locals, site.probes + "." + probe, "(" + site.receiver + descriptor.substring(1));
            return;
        }
        if (site == CallSite.SLEEP || (site == CallSite.SPIN && plan.waitsBySpinning)) {
            ProbeCalls.call(locals, "ParkProbes.pausing", "()V");
        }
        boolean counted = method.hasCas && (site == CallSite.CAS || site == CallSite.EXCHANGE);
        if (counted) {
            beforeCas(site == CallSite.EXCHANGE);
        }
        super.visitMethodInsn(opcode, owner, name, descriptor, onInterface);
        if (counted) {
            afterCas(site == CallSite.EXCHANGE, name);
        }
    }

    private void beforeCas(boolean exchange) {
        if (exchange) {
            locals.visitVarInsn(Opcodes.ASTORE, locals.update);
            locals.visitInsn(Opcodes.DUP);
            locals.visitVarInsn(Opcodes.ASTORE, locals.expected);
            locals.visitVarInsn(Opcodes.ALOAD, locals.update);
        }
        if (steps) {
            ProbeCalls.call(locals, "CasProbes.reserve", "()J");
            locals.visitVarInsn(Opcodes.LSTORE, locals.sequence);
        }
    }

    /** Counts in the cell {@code lossCell + won}, and leaves the CAS's result on the stack. */
    private void afterCas(boolean exchange, String callee) {
        CasSite site = CasSite.register(plan.shape.name.replace('/', '.'), siteName(callee));
        locals.visitInsn(Opcodes.DUP);
        if (exchange) {
            locals.visitVarInsn(Opcodes.ALOAD, locals.expected);
            ProbeCalls.call(locals, "CasProbes.same", "(" + OBJECT + OBJECT + ")Z");
        }
        if (steps) {
            locals.visitInsn(Opcodes.DUP);
            locals.visitVarInsn(Opcodes.LLOAD, locals.sequence);
            locals.visitLdcInsn(site.id);
            ProbeCalls.call(locals, "CasProbes.step", "(ZJI)V");
        }
        locals.visitLdcInsn(site.lossCell());
        locals.visitInsn(Opcodes.IADD);
        locals.visitVarInsn(Opcodes.ALOAD, locals.cells);
        ProbeCalls.call(locals, "CasProbes.count", "(I[I)V");
    }

    private String siteName(String callee) {
        String className = plan.shape.name;
        boolean wrapped = callee.startsWith("cas") || callee.startsWith("cmpEx");
        String target = wrapped || handle.isEmpty() ? callee : handle;
        handle = "";
        return className.substring(className.lastIndexOf('/') + 1) + "." + method.name + ":" + line + " " + target;
    }
}
