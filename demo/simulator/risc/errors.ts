import { OAuthError } from "../oauth";

const statusNames = {
  400: "INVALID_ARGUMENT",
  401: "UNAUTHENTICATED",
  403: "PERMISSION_DENIED",
  404: "NOT_FOUND",
};

/** A refusal in the shape that Google's APIs share. */
export class GoogleApiError extends OAuthError {
  constructor(status: keyof typeof statusNames, message: string) {
    super(status, statusNames[status], message);
  }

  override get body(): object {
    return { error: { code: this.status, message: this.message, status: this.code } };
  }
}
