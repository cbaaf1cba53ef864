"""The compiled parts of the linked solver. They allocate nothing, so each is handed its memory."""
