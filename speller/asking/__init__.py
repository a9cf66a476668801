"""The yes-or-no screen: a carer asks aloud, and the person answers on two large boards."""
