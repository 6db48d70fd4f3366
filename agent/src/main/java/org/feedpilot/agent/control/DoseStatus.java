package org.feedpilot.agent.control;

/**
 * Where one action's dose stands.
 *
 * @param decisionHours the time of the decision that a dose given now would count for
 * @param due what is left to give for it now
 * @param given what has been given for it
 * @param waiting whether a person has yet to give, accept or skip what is due
 */
public record DoseStatus(
    int action, double decisionHours, double due, double given, boolean waiting, boolean pumping) {}
