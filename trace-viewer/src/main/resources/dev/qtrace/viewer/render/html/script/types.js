/**
 * The data that Java's `PageData` writes into the page. Times are nanoseconds since the trace's start. A `stack` is
 * an index into `stacks`, and 0 is the empty stack. An id of 0 means none.
 *
 * @typedef {object} PageData
 * @property {About} about
 * @property {{clear: boolean, text: string}} [headline] the report's first line, where it has no warning
 * @property {Finding[]} findings
 * @property {Link[]} unexplained
 * @property {{id: number, name: string, kind: string}[]} blockers their ids are in one series with the queues'
 * @property {Queue[]} queues the most interesting first
 * @property {Thread[]} threads
 * @property {Flow[]} flows in the order of the queues, and on each side the largest first
 * @property {Frame[]} frames
 * @property {number[][]} stacks indexes into `frames`, innermost first
 * @property {Loss[]} losses
 * @property {Rationing[]} rationing
 * @property {Replay[]} replays
 */

/**
 * What Java's `DumpsData` writes in its place, for thread dumps.
 *
 * @typedef {object} DumpsData
 * @property {{file: string, scope: string, notes: string[]}} about
 * @property {{clear: boolean, text: string}} [headline]
 * @property {Finding[]} findings
 * @property {Link[]} unexplained
 * @property {string[]} times one for each dump; empty where it has none
 * @property {StackGroup[]} groups the threads of the last dump by stack, the idle ones last
 * @property {Frame[]} frames
 * @property {number[][]} stacks
 */

/**
 * @typedef {object} StackGroup
 * @property {string} pool the heading that it stands under
 * @property {string} names
 * @property {number} size its threads, of which only the first may have lanes
 * @property {string} words what they do, and how they moved
 * @property {boolean} idle
 * @property {number} stack
 * @property {Lane[]} lanes
 */

/**
 * One thread through the series. A run begins at the dump with the index `first`, and lasts for `dumps` of them.
 *
 * @typedef {{id: number, name: string, runs: {first: number, dumps: number, doing: string, stack: number}[]}} Lane
 */

/**
 * @typedef {object} About
 * @property {string} file
 * @property {string} [main]
 * @property {number} pid
 * @property {string} [java]
 * @property {string} [startedAt]
 * @property {number} from
 * @property {number} to
 * @property {string[]} notes what the reader should know about the trace and about this page
 */

/**
 * @typedef {object} Finding
 * @property {string} kind
 * @property {"critical" | "warning" | "info"} severity
 * @property {string} title
 * @property {number} queue
 * @property {number[]} consequences queues that suffer because of it
 * @property {number} from
 * @property {number} to
 * @property {string} summary
 * @property {string[]} evidence
 * @property {string} advice
 * @property {number[]} affected the ids of the threads that suffer
 * @property {Link[]} chain the victims first
 * @property {{lead: string, threads: number[], names: string, frame?: string, doing?: string, stack: number}} culprit
 */

/**
 * Threads that wait in one place. Without a `kind`, they wait for no other thread.
 *
 * @typedef {{threads: number[], names: string, frame?: string, kind?: string, waitsOn: string, nanos: number}} Link
 */

/**
 * @typedef {"full" | "empty" | "lock" | "delay" | "blocker"} Reason
 * @typedef {{start: number, end: number}} Span
 * @typedef {{text: string, application: boolean}} Frame
 * @typedef {{pool: string, queue: number, producer: boolean, count: number}} Flow
 * @typedef {{reason: Reason, leftOut: number, longest: number}} Rationing waits in the trace and not in the page
 * @typedef {Span & {waits: number, stacks: number, steps: number, events: number, operations: number}} Loss
 */

/**
 * @typedef {object} Queue
 * @property {number} id
 * @property {string} name
 * @property {string} className
 * @property {string} [createdAt]
 * @property {number} [capacity]
 * @property {boolean} idle
 * @property {number} since when it was made or first seen
 * @property {number} enqueued
 * @property {number} dequeued
 * @property {number} failedOffers
 * @property {number} emptyPolls
 * @property {number} casAttempts
 * @property {number} casFailures
 * @property {number} maxDepth -1 if unknown
 * @property {Record<Reason, number>} waitNanos
 * @property {Stretch[]} series
 * @property {Distribution} [timeInQueue]
 * @property {Place[]} profile where its consumers spend their time
 * @property {CallSite[]} sites
 * @property {string[]} caveats
 */

/**
 * @typedef {object} StretchFigures
 * @property {number} depth at the end; -1 if unknown
 * @property {number} maxDepth
 * @property {number} enqueued
 * @property {number} dequeued
 * @property {number} failedOffers
 * @property {number} emptyPolls
 * @property {number} fullNanos
 * @property {number} lockNanos
 * @property {number} casAttempts
 * @property {number} casFailures
 * @typedef {Span & StretchFigures} Stretch
 * @typedef {{from: number, to: number, weight: number}} Bin
 * @typedef {{p50: number, p99: number, max: number, bins: Bin[]}} Distribution
 * @typedef {{frame?: string, doing: string, share: number, stack: number}} Place
 * @typedef {{producer: boolean, op: string, stack: number}} CallSite
 */

/**
 * @typedef {object} Thread
 * @property {number} id negative for many threads that the agent folded into one
 * @property {string} name
 * @property {string} pool
 * @property {boolean} idle
 * @property {number[]} queues those that it used or waited on
 * @property {Record<Reason, number>} waitNanos
 * @property {Wait[]} waits by start
 * @property {Unlisted[]} unlisted by start
 * @property {Run[]} runs by start
 * @property {Death[]} deaths
 */

/**
 * @typedef {object} WaitFacts
 * @property {Reason} reason
 * @property {number} queue or the blocker
 * @property {string} [op]
 * @property {number} [wokenBy]
 * @property {number} [holder]
 * @property {string} [holderOp]
 * @property {number} [stack]
 * @property {boolean} [open]
 * @property {boolean} [beforeAttach]
 * @typedef {Span & WaitFacts} Wait
 */

/**
 * Wait time that the totals show and no single wait accounts for. `free` is the part of the span without a wait.
 *
 * @typedef {Span & {reason: Reason, queue: number, nanos: number, free: number}} Unlisted
 */

/**
 * Successive samples that found a thread in the same place.
 *
 * @typedef {Span & {samples: number, doing: string, blocked: boolean, stack: number, owner: number}} Run
 */

/**
 * @typedef {object} Death
 * @property {number} time
 * @property {boolean} task
 * @property {string} [exception] the root cause, with its message
 * @property {number[]} stacks where the root cause was thrown, then where the exception around it was
 */

/**
 * The steps of one queue, each with the state that it leaves.
 *
 * @typedef {{queue: number, leftOut: number, steps: Step[]}} Replay
 * @typedef {{name: string, first: string[], count: number}} Line the first threads in it, by name
 * @typedef {object} Step
 * @property {number} time
 * @property {string} thread
 * @property {string} text
 * @property {string} [gap] says that steps before this one were lost
 * @property {number} depth -1 if unknown
 * @property {{owner?: string, line: Line}[]} locks
 * @property {Line[]} conditions
 * @property {Line} parked
 */

/**
 * What the user can point at in the timeline.
 *
 * @typedef {{type: "wait", thread: Thread, wait: Wait}
 *   | {type: "run", thread: Thread, run: Run}
 *   | {type: "death", thread: Thread, death: Death}
 *   | {type: "unlisted", thread: Thread, unlisted: Unlisted}
 *   | {type: "thread", thread: Thread}
 *   | {type: "queue", queue: Queue, stretch?: Stretch}
 *   | {type: "loss", loss: Loss}} Item
 */

export {};
