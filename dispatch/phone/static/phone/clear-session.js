// Runs on the sign-in page, where every sign-out ends, so that the next user finds no passenger data on the phone.

import { clearSession } from "./store.js";

clearSession();
